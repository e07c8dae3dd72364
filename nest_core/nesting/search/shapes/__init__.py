"""From a task's pieces to the bodies, angles and grid that the kernels work on."""
