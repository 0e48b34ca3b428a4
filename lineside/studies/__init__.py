"""Many runs of one scenario: windows, sweeps, tolerances and fault campaigns."""
