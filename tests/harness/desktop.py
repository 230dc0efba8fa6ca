"""Plays another program on the desktop: `drag FILE...` offers files, `copy TEXT` owns the clipboard."""

import sys
from pathlib import Path

import gi

gi.require_version("Gdk", "3.0")
gi.require_version("Gtk", "3.0")
from gi.repository import Gdk, GLib, Gtk


def offer_files(paths):
    uris = [Path(path).absolute().as_uri() for path in paths]
    window = Gtk.Window(type=Gtk.WindowType.POPUP)
    window.set_default_size(40, 40)
    window.move(0, 0)
    window.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
    window.drag_source_add_uri_targets()
    window.connect("drag-data-get", lambda _window, _drag, data, *_: data.set_uris(uris))
    window.connect("drag-end", Gtk.main_quit)
    window.connect("map-event", lambda *_: print("ready", flush=True))
    window.show_all()


def own_clipboard(text):
    Gtk.Clipboard.get(Gdk.SELECTION_CLIPBOARD).set_text(text, -1)
    GLib.idle_add(lambda: print("ready", flush=True))


if sys.argv[1] == "drag":
    offer_files(sys.argv[2:])
else:
    own_clipboard(sys.argv[2])
Gtk.main()
