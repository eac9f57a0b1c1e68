/* Calls GSW-C as E3SM's Omega and GibbsSeaWater.jl do. It includes nothing else, and is C++ too. */
#include <gswteos-10.h>

int main(void)
{
    double sa[] = {34.5, 34.8, 35, 34.9}, ct[] = {25, 20, 12, 6}, p[] = {0, 50, 200, 600};
    double lat[] = {30, 30, 30, 30}, n2[3], p_mid[3], height[4], beta;
    gsw_rho_alpha_beta(35, 10, 1000, NULL, NULL, &beta);
    gsw_nsquared(sa, ct, p, lat, 4, n2, p_mid);
    if (gsw_geo_strf_dyn_height_1(sa, ct, p, 600, 4, height, 1, INTERP_METHOD_PCHIP))
        exit(1);
    if (gsw_saar(0, 0, -88) != GSW_INVALID_VALUE || fabs(beta) > GSW_ERROR_LIMIT)
        exit(2);
    printf("%.17g %.17g %.17g\n", gsw_specvol(35, 10, 1000), gsw_ct_freezing_poly(35, 1000, 0), beta);
    printf("%.17g %.17g %.17g\n", gsw_sa_from_sp(35, 1000, -30, 40), n2[1], height[0]);
    return 0;
}
