"""GDAL, in a process of its own, so that a hostile file can neither crash nor stall the portal.

python gis_process.py SOURCE: prints each layer's coordinate system and features as JSON.
"""

import json
import sys
import warnings

MOST_FEATURES = 5000


def main(source: str) -> None:
    import pyogrio
    from pyogrio.raw import read

    warnings.simplefilter("ignore")
    layers = []
    for name, geometry_type in pyogrio.list_layers(source):
        if geometry_type is None:
            continue
        meta, _ids, shapes, columns = read(
            source, layer=name, force_2d=True, max_features=MOST_FEATURES + 1
        )
        fields = [str(field) for field in meta["fields"]]
        features = [
            {
                "wkb": shape.hex(),
                "values": {
                    field: str(column[row])
                    for field, column in zip(fields, columns, strict=True)
                    if str(column[row]) not in ("", "None", "nan")
                },
            }
            for row, shape in enumerate(shapes)
            if shape is not None
        ]
        layers.append({"name": name, "crs": meta["crs"], "features": features})
    json.dump(layers, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
