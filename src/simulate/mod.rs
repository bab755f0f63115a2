//! Monte Carlo estimates under the uniform scheduler.
