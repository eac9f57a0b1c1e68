! The calls that MOM6 makes, with its keywords. It needs neither the atlas nor a column function.
program mom6
  use gsw_mod_toolbox, only: gsw_sp_from_sr, gsw_sr_from_sp, gsw_pt_from_ct, gsw_ct_from_pt
  use gsw_mod_toolbox, only: gsw_rho, gsw_specvol, gsw_ct_freezing_exact
  use gsw_mod_toolbox, only: gsw_rho_first_derivatives, gsw_specvol_first_derivatives
  use gsw_mod_toolbox, only: gsw_rho_second_derivatives
  implicit none
  double precision, parameter :: s = 35, t = 10, p = 1000
  double precision :: by_s, by_t, by_p, second(5), row(2)

  row = gsw_rho([s, s + 1], t, p)
  print *, row, gsw_specvol(s, t, p), gsw_ct_from_pt(s, t), gsw_pt_from_ct(s, t)
  print *, gsw_sr_from_sp(s), gsw_sp_from_sr(s), gsw_ct_freezing_exact(s, p, 0d0)
  call gsw_rho_first_derivatives(s, t, p, drho_dsa=by_s, drho_dct=by_t)
  call gsw_rho_first_derivatives(s, t, p, drho_dp=by_p)
  print *, by_s, by_t, by_p
  call gsw_specvol_first_derivatives(s, t, p, v_sa=by_s, v_ct=by_t)
  call gsw_rho_second_derivatives(s, t, p, rho_sa_sa=second(1), rho_sa_ct=second(2), &
      rho_ct_ct=second(3), rho_sa_p=second(4), rho_ct_p=second(5))
  print *, by_s, by_t, second
end program mom6
