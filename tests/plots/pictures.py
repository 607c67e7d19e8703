"""What a picture shows, read back from Matplotlib's SVG."""

import re
from xml.etree import ElementTree

_SVG = {"": "http://www.w3.org/2000/svg"}


def texts(picture):
    """Letters are drawn as outlines, and each text stands in a comment beside them."""
    return set(re.findall(r"<!-- (.*?) -->", picture.decode()))


def marks(picture):
    """The positions of the markers, by series. Ticks and legends are left out."""
    series = ElementTree.fromstring(picture).findall(".//g[@id='axes_1']/g/g[@clip-path]", _SVG)
    return [
        [(float(use.get("x")), float(use.get("y"))) for use in each.findall("use", _SVG)]
        for each in series
    ]
