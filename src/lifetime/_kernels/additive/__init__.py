"""The kernels of the additive model: penalised likelihood with natural cubic splines."""
