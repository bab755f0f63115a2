//! Measures and claims, solved on the Markov chain.
