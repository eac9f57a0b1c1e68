! The calls that GOTM, mocsy, REcoM and JEDI make.
program others
  use gsw_mod_error_functions
  use gsw_mod_kinds
  use gsw_mod_teos10_constants, only: db2pa, gsw_cp0, gsw_sfac, offset
  use gsw_mod_toolbox
  use gsw_mod_version, only: gsw_version
  implicit none
  real(r8), parameter :: s = 35, t = 10, p = 1000, lon = -30, lat = 40
  real(r8) :: rho, alpha, beta, by_s, cast(4, 3)

  call gsw_rho_alpha_beta(s, t, p, rho, alpha, beta)
  print *, rho, alpha, beta, gsw_sigma0(s, t), gsw_alpha(s, t, p), gsw_beta(s, t, p)
  print *, gsw_grav(lat, p), gsw_sa_from_sp(s, p, lon, lat), gsw_sp_from_sa(s, p, long=lon, lat=lat)
  print *, gsw_ct_from_t(s, t, p), gsw_t_from_ct(s, t, p), gsw_pt_from_t(s, t, p, 0.0_r8)
  call gsw_rho_first_derivatives(s, t, p, by_s)
  cast = reshape([real(r8) :: 35, 35, 35, 35, 20, 20, 20, 10, 0, 30, 60, 200], [4, 3])
  print *, by_s, gsw_rho_t_exact(s, t, p), gsw_p_from_z(-p, lat), &
      gsw_mlp(cast(1:4, 1), cast(1:4, 2), cast(1:4, 3))
  print *, gsw_cp0, db2pa, gsw_sfac, offset

  if (gsw_version(1:4) /= "3.05" .or. .not. gsw_error_check) stop 1
  if (gsw_error_code(1, "gsw_saar") /= gsw_saar(p, lon, -88.0_r8)) stop 2
  if (gsw_error_code(1, "gsw_saar") /= 9.1127e15_r8) stop 3
  if (gsw_error_code(2, "elsewhere", 9.1127e15_r8) /= 9.2127299e15_r8) stop 4
  call gsw_error_addname("mine")
  if (gsw_error_code(3, "mine") /= 9.1342e15_r8 .or. gsw_error_limit /= 1e10_r8) stop 5
  gsw_abort_on_error = .false.
  call gsw_error_handler(gsw_error_code(3, "mine", 9.1127e15_r8))
end program others
