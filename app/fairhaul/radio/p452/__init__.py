"""ITU-R P.452-18 in clear air: the loss between isotropic antennas that is not exceeded for a share of the year.

The work falls into three steps, so that each can serve many of the next:

1. `profile.survey` reads the ground between two sites.
2. `path.analyse` adds the two antennas' altitudes and the weather. No later step reads the ground.
3. `path.basic_loss_db` adds the frequency, the gains and the direction.

These run inside kernels; `prediction.predict_db` runs all three from Python. Every kernel that calls them is a
`vector_kernel`, since Numba compiles a helper once, with the options of its first caller.

The Recommendation holds from 0.1 to 50 GHz and from 0.001 to 50 % of the year. Above 50 GHz the same equations are an
extrapolation. Rain scatter is left out. Units and rounded constants are the Recommendation's own.
"""
