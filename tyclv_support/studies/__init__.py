"""Questions put to the engine: equilibria, growth rates, sweeps."""
