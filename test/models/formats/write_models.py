"""Saves one section and one volume in many formats with outside tools, and prints what each needs to be told."""
import gzip, json, os, sys, tarfile, zipfile
import h5py, netCDF4, numpy as np, scipy.io, segyio
from osgeo import gdal, osr

os.chdir(sys.argv[1])
gdal.UseExceptions()
SPACING = {"x": 25, "y": 30, "z": 20}
cases = []


def case(name, kind, **layout):
    cases.append({"file": f"{tag}-{name}", "dimensions": v.ndim, "format": kind, "layout": layout})
    return f"{tag}-{name}"


def plain():
    shape = dict(zip(axes, v.shape))
    v.tofile(case("x-first.bin", "raw", shape=shape, spacing=SPACING, order=axes[::-1]))
    traces.astype(">f8").tofile(case("z-first.bin", "raw", shape=shape, spacing=SPACING, order="zxy"[: v.ndim], dtype="float64", byteOrder="big"))
    with scipy.io.FortranFile(case("records.bin", "raw", shape=shape, spacing=SPACING), "w") as f:
        for trace in traces.reshape(-1, len(v)):
            f.write_record(trace)
    np.save(case("c.npy", "npy", spacing=SPACING), v)
    np.save(case("fortran.npy", "npy", spacing=SPACING), np.asfortranarray(v.astype(">i2")))
    np.save(case("slowness.npy", "npy", spacing=SPACING, units="s^2/km^2"), 1e6 / v.astype("f8") ** 2)
    np.savez_compressed(case("several.npz", "npy", spacing=SPACING), rho=v / 2, vp=v)
    places = [g.ravel() for g in np.meshgrid(*coords.values(), indexing="ij")][::-1]
    rows = np.random.default_rng(1).permutation(np.column_stack(places + [v.ravel()]))
    np.savetxt(case("table.xyz", "xyz"), rows)
    heading = ",".join(f"{a} (km)" for a in axes[::-1]) + ",Vp (km/s),rho"
    np.savetxt(case("table.csv", "xyz"), np.column_stack([rows / 1000, rows[:, -1]]), "%.4f", ",", header=heading)
    np.savetxt(case("list.txt", "text", shape=shape, spacing=SPACING, order="zxy"[: v.ndim]), traces.ravel())
    if v.ndim == 2:
        np.savetxt(case("matrix.txt", "text", spacing=SPACING), v)


def seismic():
    cube = traces.reshape(-1, *traces.shape[-2:])
    for name, code, endian in [("ibm", 1, "big"), ("ieee", 5, "little"), ("integer", 2, "big")]:
        spec = segyio.spec()
        spec.format, spec.endian, spec.sorting, spec.samples = code, endian, 2, coords["z"]
        spec.ilines, spec.xlines = 10 + 2 * np.arange(cube.shape[0]), 100 + np.arange(cube.shape[1])
        with segyio.create(case(f"{name}.sgy", "segy"), spec) as f:
            for n, (j, i) in enumerate(np.ndindex(cube.shape[:2])):
                f.header[n] = {189: spec.ilines[j], 193: spec.xlines[i], 71: -10, 181: 5000000 + 200 * i - 180 * j, 185: 60000000 + 150 * i + 240 * j, 115: len(v), 117: 20000}
                f.trace[n] = cube[j, i].astype(f.dtype)
    stored = open(f"{tag}-ibm.sgy", "rb").read()
    open(case("ibm.sgy.gz", "segy"), "wb").write(gzip.compress(stored))
    open(case("ieee.su", "su"), "wb").write(b"".join(
        bytes(72) + np.array([25 * i, 30 * j], "<i4").tobytes() + bytes(34) + np.array([len(v), 20000], "<u2").tobytes() + bytes(122) + cube[j, i].tobytes()
        for j, i in np.ndindex(cube.shape[:2])))
    sizes = lambda order, scale: " ".join(f"n{i}={len(coords[a])} d{i}={SPACING[a] / scale}" for i, a in enumerate(order, 1))
    down = "zxy"[: v.ndim]
    traces.tofile(f"{tag} data.rsf@")
    open(case("two.rsf", "rsf"), "w").write(f'sfspike: n1=3 in="stdin"\n{sizes(down, 1000)}\ndata_format="native_float" in="/elsewhere/{tag} data.rsf@"\n')
    open(case("one.rsf", "rsf"), "wb").write(f'{sizes(down, 1)} data_format=native_float in="stdin"\n\f\f\x04'.encode() + traces.tobytes())
    open(case("ascii.rsf", "rsf"), "w").write(f'{sizes(down, 1)} data_format=ascii_float in=stdin\n\f\f\x04' + " ".join(map(str, traces.ravel())))
    v.astype(">f4").tofile(f"{tag}.H@")
    labels = " ".join(f"label{i}={a}" for i, a in enumerate(axes[::-1], 1))
    open(case("sep.H", "sep"), "w").write(f"{sizes(axes[::-1], 1)} {labels} esize=4 in={tag}.H@\n")
    with zipfile.ZipFile(case("rsf.zip", "rsf"), "w", zipfile.ZIP_DEFLATED) as z:
        z.write(f"{tag}-two.rsf"), z.write(f"{tag} data.rsf@"), z.writestr("README", "A model.")
    with tarfile.open(case("segy.tar.gz", "segy"), "w:gz") as t:
        t.add(f"{tag}-ibm.sgy", "folder/" + "long" * 30 + ".sgy")


def containers():
    with h5py.File(case("plain.h5", "hdf5"), "w") as f:
        f.create_dataset("earth/vp", data=v.astype(">f4"), compression="gzip", shuffle=True, chunks=(4,) * v.ndim).attrs.update({f"d{a}": SPACING[a] for a in axes})
        f["earth/rho"] = v / 2
    with h5py.File(case("judi.h5", "hdf5"), "w") as f:
        f["m"], f["n"], f["d"], f["o"] = 1e6 / v.astype("f8") ** 2, v.shape[::-1], [float(SPACING[a]) for a in axes[::-1]], [0.0] * v.ndim
    for name, style in [("4", "NETCDF4"), ("classic", "NETCDF3_CLASSIC"), ("offset", "NETCDF3_64BIT_OFFSET"), ("data", "NETCDF3_64BIT_DATA")]:
        with netCDF4.Dataset(case(f"{name}.nc", "netcdf"), "w", format=style) as f:
            names = [{"z": "elevation"}.get(a, a) for a in axes[::-1]]
            for a, dimension in zip(axes[::-1], names):
                f.createDimension(dimension, None if a == "x" and name != "classic" else len(coords[a]))
                axis = f.createVariable(dimension, "f4", dimension)
                axis.units, axis[:] = "km", (-coords[a][::-1] if a == "z" else coords[a]) / 1000
            packed = f.createVariable("velocity", "i2", names, fill_value=-9999)
            packed.scale_factor, packed.add_offset, packed.units = 0.001, 2.0, "km s-1"
            packed[:] = v[::-1].T / 1000
    columns = np.moveaxis(traces, -1, 0) if v.ndim == 2 else v.transpose(0, 2, 1)
    steps = {f"d{a}": SPACING[a] for a in axes}
    scipy.io.savemat(case("5.mat", "mat"), {"title": "model", "vel": columns.astype("f8"), **steps})
    scipy.io.savemat(case("struct.mat", "mat"), {"model": {"vp": v.T.astype("u2"), **coords}}, do_compression=True)
    if v.ndim == 2:
        scipy.io.savemat(case("4.mat", "mat"), {"v": columns, **steps}, format="4")
    with h5py.File(case("7.3.mat", "mat", spacing=SPACING), "w", userblock_size=512) as f:
        f["v"] = columns.T
    with open(f"{tag}-7.3.mat", "r+b") as f:
        f.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def rasters():
    bands = v.reshape(-1, *v.shape[-2:])
    tiles = "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16"
    for name, kind, options in [
        ("plain", gdal.GDT_Float32, "BLOCKYSIZE=5"),
        ("planar", gdal.GDT_Float64, f"INTERLEAVE=BAND COMPRESS=DEFLATE PREDICTOR=2 BIGTIFF=YES {tiles}"),
        ("big-lzw", gdal.GDT_Int16, "ENDIANNESS=BIG COMPRESS=LZW PREDICTOR=2 BLOCKYSIZE=1 INTERLEAVE=BAND"),
        ("big-tiled", gdal.GDT_Int32, f"ENDIANNESS=BIG COMPRESS=DEFLATE PREDICTOR=2 {tiles}"),
        ("zstd", gdal.GDT_Float32, f"COMPRESS=ZSTD PREDICTOR=3 {tiles}"),
        ("lerc", gdal.GDT_Float32, "COMPRESS=LERC INTERLEAVE=BAND"),
        ("packbits", gdal.GDT_UInt16, "COMPRESS=PACKBITS"),
    ]:
        f = gdal.GetDriverByName("GTiff").Create(case(f"{name}.tif", "geotiff"), v.shape[-1], v.shape[-2], len(bands), kind, options.split())
        f.SetGeoTransform([500000, 25, 0, 6000000, 0, -SPACING[axes[-2]]])
        system = osr.SpatialReference()
        system.ImportFromEPSG(32631)
        f.SetSpatialRef(system)
        for z, band in enumerate(bands):
            f.GetRasterBand(z + 1).SetDescription(f"depth {20 * z} m")
            f.GetRasterBand(z + 1).WriteArray(band)
        f = None
    # A page for each y, whose rows run down.
    name = case("pages.tif", "geotiff", spacing=SPACING, order="zxy"[: v.ndim])
    for index, page in enumerate(traces.reshape(-1, *traces.shape[-2:])):
        f = gdal.GetDriverByName("GTiff").Create(name, *page.shape[::-1], 1, gdal.GDT_Float32, ["APPEND_SUBDATASET=YES"] * (index > 0))
        f.GetRasterBand(1).WriteArray(page)
        f = None


for tag, axes, shape in [("section", "zx", (23, 37)), ("volume", "zyx", (14, 11, 19))]:
    index = dict(zip(axes, np.indices(shape)))
    x, y, z = (index.get(a, 0) for a in "xyz")
    v = (1500 + 40 * z + 3 * x + 7 * y + (x * z + y) % 5).astype("f4")
    traces = np.ascontiguousarray(np.moveaxis(v, 0, -1))
    coords = {a: SPACING[a] * np.arange(n, dtype="f8") for a, n in zip(axes, shape)}
    plain(), seismic(), containers(), rasters()
print(json.dumps(cases))
