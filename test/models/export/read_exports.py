"""Reads the exports that share a stem with outside tools, and prints their values [z, y, x] and geometry."""
import json, os, re, sys
from xml.etree import ElementTree
import h5py, numpy as np, segyio, xarray
from osgeo import gdal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

gdal.UseExceptions()


def flat(*parts):
    return np.stack(parts, -1).ravel().tolist()


def read_segy(paths):
    cubes = []
    for path in paths:
        with segyio.open(path) as f:
            cubes.append(segyio.tools.cube(f).transpose(2, 0, 1))
            last = f.header[f.tracecount - 1]
            about = {"depths": f.samples.tolist(), "lines": [len(f.ilines), len(f.xlines)], "text": bytes(f.text[0]).decode(),
                     "lastPosition": [last[byte] / -last[71] for byte in (181, 185)]}
    return {"values": flat(*cubes), **about}


def read_geotiff(paths):
    files = [gdal.Open(path) for path in paths]
    f, system = files[0], files[0].GetSpatialRef()
    return {"values": flat(*(each.ReadAsArray() for each in files)), "size": [f.RasterXSize, f.RasterYSize, f.RasterCount],
            "transform": f.GetGeoTransform(), "metadata": f.GetMetadata(), "epsg": system and system.GetAuthorityCode(None),
            "lastBand": f.GetRasterBand(f.RasterCount).GetDescription()}


def read_vtk(path, names):
    ElementTree.parse(path)  # Newer versions of VTK need well-formed XML.
    reader = vtkXMLImageDataReader()
    reader.SetFileName(path)
    reader.Update()
    image = reader.GetOutput()
    fields = [image.GetFieldData().GetAbstractArray(i) for i in range(image.GetFieldData().GetNumberOfArrays())]
    return {"values": flat(*(vtk_to_numpy(image.GetPointData().GetArray(name)) for name in names)), "shape": image.GetDimensions(),
            "origin": image.GetOrigin(), "spacing": image.GetSpacing(), "fields": {f.GetName(): f.GetValue(0) for f in fields}}


def read_hdf5(path, names):
    with h5py.File(path) as f:
        values = flat(*(f[name][()] for name in names))
    with xarray.open_dataset(path) as f:
        assert flat(*(f[name].values for name in names)) == values
        return {"values": values, "dims": f[names[0]].dims, "units": f[names[0]].units,
                "coords": {name: axis.values.tolist() for name, axis in f.coords.items()},
                "attrs": {key: np.asarray(value).item() for key, value in f.attrs.items()}}


def read_rsf(path):
    header = {key: value.strip('"') for key, value in re.findall(r'(\w+)=("[^"]*"|\S+)', open(path).read())}
    shape = [int(header.get(f"n{i}", 1)) for i in (3, 2, 1)]
    values = np.fromfile(os.path.join(os.path.dirname(path), header["in"]), "<f4").reshape(*shape, -1)
    return {"values": values.transpose(2, 0, 1, 3).ravel().tolist(), "header": header}


def read_all(stem):
    array = np.load(f"{stem}.npy")
    is_complex = np.iscomplexobj(array)
    names = ["real", "imag"] if is_complex else ["vp"]
    files = lambda extension, parts=names: [f"{stem}.{part}{extension}" for part in parts] if is_complex else [stem + extension]
    return {"npy": {"values": flat(array.real, array.imag) if is_complex else flat(array), "shape": array.shape},
            "segy": read_segy(files(".sgy")), "polar": read_segy(files(".sgy", ["amplitude", "phase"])),
            "geotiff": read_geotiff(files(".tif")), "vtk": read_vtk(f"{stem}.vti", names),
            "hdf5": read_hdf5(f"{stem}.h5", names), "rsf": read_rsf(f"{stem}.rsf")}


print(json.dumps([read_all(stem) for stem in sys.argv[1:]]))
