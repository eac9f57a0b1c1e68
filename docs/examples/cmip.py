"""Density, stratification and dynamic height from a CMIP-like file, by chunks on a Dask cluster.

Usage: python cmip.py [MONTHS]
"""

import sys
import tempfile
from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr
from dask.distributed import Client, LocalCluster

import seaeos

SHAPE = {"depth": 30, "lat": 90, "lon": 180}


def write_model_output(path, months):
    """A made-up ocean in float32, with land as fill values."""
    axes = {
        "time": np.arange(months),
        "depth": 5000 * np.linspace(0.03, 1, SHAPE["depth"]) ** 2,
        "lat": np.linspace(-89, 89, SHAPE["lat"]),
        "lon": np.linspace(0, 358, SHAPE["lon"]),
    }
    depth, lat, lon = np.meshgrid(*list(axes.values())[1:], indexing="ij")
    land = depth > 3000 + 4000 * np.cos(np.radians(2 * lon)) * np.cos(np.radians(lat))
    with netCDF4.Dataset(path, "x") as file:
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        so, thetao = (
            file.createVariable(n, "f4", tuple(axes), fill_value=1e20) for n in ("so", "thetao")
        )
        so.units, thetao.units, file["depth"].units = "0.001", "degC", "m"
        for month in range(months):
            surface = 3 + 24 * np.cos(np.radians(lat + 5 * np.sin(month))) ** 2
            thetao[month] = np.ma.array(1 + surface * np.exp(-depth / 900), mask=land)
            so[month] = np.ma.array(34.7 - 0.3 * np.exp(-depth / 500), mask=land)


def diagnose(model):
    """Nothing is computed here: every result is lazy."""
    p = seaeos.p_from_z(-model.depth, model.lat)
    SA = seaeos.SA_from_SP(model.so, p, model.lon, model.lat)
    CT = seaeos.CT_from_pt(SA, model.thetao)
    _, alpha, beta = seaeos.rho_alpha_beta(SA, CT, p)
    N2, _ = seaeos.Nsquared(SA, CT, p, model.lat, dim="depth")
    height = seaeos.geo_strf_dyn_height(SA, CT, p, p_ref=2000, dim="depth")
    results = [seaeos.sigma0(SA, CT), alpha, beta, N2.rename(depth="interface"), height]
    return xr.merge(results, compat="equals")


def start_cluster():
    return LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


def mean_profiles(path):
    with xr.open_dataset(path, chunks={"time": 1}) as model:
        return diagnose(model).mean(["time", "lat", "lon"]).compute()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, start_cluster() as cluster, Client(cluster):
        path = Path(folder, "ocean.nc")
        write_model_output(path, months=int(sys.argv[1]) if sys.argv[1:] else 4)
        profiles = mean_profiles(path)
    for name, profile in profiles.items():
        print(f"{name}: {profile.values[0]:.6g} at the top, {profile.values[-1]:.6g} at the bottom")
