"""Following an ODE through tiny values, switches and narrow pulses. ``integrator.Flow`` is the way in."""
