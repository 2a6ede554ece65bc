"""The virtual unit's JOP desk: a picture that is worked by mouse and keys.

It needs Pillow, and shares no code with the reader of a desk. Inside a running loop, whose time
may be simulated:

    jop = open_jop(unit, parse_look("wide,jpeg=60,lag=250ms"))
    jop.pixels                  # uint8, rows x columns x RGB, after JPEG and lag
    jop.watch(callback)         # callback(pixels, [(x, y, w, h), ...]) after each update
    jop.pointer(x, y, buttons)  # 1 left, 2 middle, 4 right; a button acts as it goes down
    jop.key(x11_keysym, down)
    jop.place("V1")             # (x, y) of a pixel of that element, or of `office`
    jop.fault("swap=1K/2K")     # one at a time; None ends it
    jop.close()

`unit` is a `VirtualUnit`. A look is `classic` or `wide`, with any of `jpeg=QUALITY`, `lag=TIME`
and `cursor`. Without lag, the callback is called from within `pointer` and `key`. `pixels` changes
in place, and is a new array only when its size has changed. A bad look, fault or name raises
`InputError`.

The faults:

    frozen               the picture stands still, but mouse and keys still act
    covered              a foreign window hides the middle of the station, and takes its clicks
    violet               no communication: all is violet, and every menu is empty
    resized              the picture is scaled to four fifths
    swap=A/B             each is drawn, named and answers in the other's place
    crossed=A/B          both are drawn rightly, but a click on A goes to B
    mirrored=P           the point is drawn lying the other way
    wrong-page           the page of a risky command names another element
    wrong-page=function  it names another function
"""

from bench.virtual.jop.desk import Jop, open_jop
from bench.virtual.jop.look import Look, parse_look

__all__ = ["Jop", "Look", "open_jop", "parse_look"]
