"""
The default likelihood of WhittleRegression, which is this project's own.

The r errors and the k regressors are mixed into q = r + k components,

    e_t = y_t - beta' x_t - delta' D_t,                                       (1)
    z_t = (R e_t,  x_t - Gamma e_t - mu' D_t),                                (2)

and each component has a memory and an autoregression of its own:

    eps_at = phi_a(L) Delta**d_a z_at = F_a(L) z_at.                          (3)

The last k shocks, v_t, are those of the common trends. The first r are

    eps_t = B_0 v_t + B_1 v_(t-1) + eta_t,                                    (4)

where the spectrum of eta_t is proportional to ``S = 1 + kappa |F|**2``, as it is
if white noise is added to the error. The equation numbers are those of the manual.
"""
