"""What the window does, free of Qt. The heavy parts run in a process of their own, and all that they give is data."""
