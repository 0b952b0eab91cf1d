"""Radio physics: geometry, antennas, propagation and modulation. Arrays in, arrays out."""
