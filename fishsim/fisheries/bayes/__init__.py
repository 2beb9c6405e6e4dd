"""What Bayesian fits share: priors, sampling, convergence and the figures of a posterior."""
