"""The set-up program for Windows, which carries Python and every library."""
