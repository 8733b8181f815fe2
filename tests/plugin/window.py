"""The half of the panel's tests that runs in QGIS's real window, by way of `qgis --code`.

It answers as inside.py does, whose functions it offers too. It works the controls as a user would.
"""

import json
import os
import sys
import time
import traceback
from collections import Counter

from qgis import utils
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, QSocketNotifier, Qt, QUrl
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter, QWheelEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QAction,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLabel,
    QTableWidget,
    QTextBrowser,
    QWidget,
)

sys.path.append(os.environ["RESAGIS_TESTS"])
import inside

PATIENCE = 120  # seconds
LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
faults = []  # what the plugin has raised in a slot, where no caller sees it


def panel():
    return utils.plugins[inside.PLUGIN].panel


def canvas():
    return utils.iface.mapCanvas()


def wait_until(is_done, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not is_done():
        assert not faults, faults.pop()
        assert time.monotonic() < deadline, (
            f"Timed out. {labels()} {[one.toPlainText() for one in controls(QTextBrowser)]}"
        )
        QTest.qWait(20)


def settle(seconds=PATIENCE):
    """Wait until the engine has answered all, and the map is drawn."""

    def is_quiet():
        QTest.qWait(30)
        bench = panel().bench
        is_busy = bench.stop or panel().preview.timer.isActive() or canvas().isDrawing()
        return bench.connection.is_idle and not is_busy

    wait_until(lambda: is_quiet() and is_quiet(), seconds)


def dialogs():
    return [
        one
        for one in QApplication.topLevelWidgets()
        if isinstance(one, QDialog) and one.isVisible()
    ]


def controls(kind):
    """Those in the open dialog of ours, or else those in the main window."""
    modal = QApplication.activeModalWidget()
    places = [modal] if modal else [panel(), utils.iface.messageBar()]
    return [one for place in places if place for one in place.findChildren(kind) if one.isVisible()]


def control(name):
    (found,) = [one for one in controls(QWidget) if one.accessibleName() == name]
    return found


def install_zip(path):
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(path)
    assert utils.isPluginLoaded(inside.PLUGIN)


def menu(text):
    (ours,) = [one.menu() for one in utils.iface.pluginMenu().actions() if one.text() == "resagis"]
    (action,) = [one for one in ours.actions() if one.text() == text]
    action.trigger()


def press(text, number=0, wait=PATIENCE):
    """Press the first button with this text, or a later one, and wait for all that follows."""

    def buttons():
        return [one for one in controls(QAbstractButton) if one.text() == text and one.isEnabled()]

    wait_until(lambda: len(buttons()) > number)
    found = sorted(buttons(), key=lambda one: one.mapToGlobal(QPoint()).y())[number]
    QTest.mouseClick(found, LEFT, pos=QPoint(8, found.height() // 2))
    if wait:
        settle(wait)


def tab(text):
    tabs = panel().tabs
    tabs.setCurrentIndex([tabs.tabText(n) for n in range(tabs.count())].index(text))


def type_in(name, text):
    box = control(name)
    box.selectAll()
    QTest.keyClicks(box, text)


def type_in_cell(row, column, text):
    (table,) = controls(QTableWidget)
    table.item(row, column).setText(text)


def pick(name, text):
    box = control(name)
    assert box.findText(text) >= 0, [box.itemText(n) for n in range(box.count())]
    box.setCurrentIndex(box.findText(text))
    box.activated.emit(box.currentIndex())
    settle()


def turn_wheel(name):
    box, none, notch = control(name), Qt.MouseButton.NoButton, QPoint(0, -120)
    rest = Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(
        box, QWheelEvent(QPointF(5, 5), QPointF(5, 5), QPoint(), notch, none, *rest)
    )
    settle()


def picked():
    return {one.accessibleName(): one.currentText() for one in controls(QComboBox)}


def labels():
    return " ".join(one.text() for one in controls(QLabel))


def findings():
    return panel().findings.toPlainText().strip() if panel() else ""


def follow_problem(number):
    panel().findings.anchorClicked.emit(QUrl(f"#{number}"))


def answer_file_dialog(path):
    """The system's own dialog cannot be worked from here."""
    QFileDialog.getOpenFileName = QFileDialog.getSaveFileName = lambda *_: (path, "")


def copy(text):
    QApplication.clipboard().setText(text)


def on_map(x, y, crs):
    source, target = QgsCoordinateReferenceSystem(crs), canvas().mapSettings().destinationCrs()
    return QgsCoordinateTransform(source, target, QgsProject.instance()).transform(QgsPointXY(x, y))


def look_at(west, south, east, north, crs):
    canvas().setExtent(QgsRectangle(on_map(west, south, crs), on_map(east, north, crs)))
    canvas().refresh()
    settle()


def click_map(points, crs, end=False):
    """Click these points. `end` adds a right click."""
    for x, y in points:
        pixel = canvas().getCoordinateTransform().transform(on_map(x, y, crs))
        place, viewport = QPoint(round(pixel.x()), round(pixel.y())), canvas().viewport()
        assert viewport.rect().contains(place)
        none = Qt.MouseButton.NoButton
        for _ in range(2):  # the vertex tool finds what is under the mouse only as that moves
            move = QMouseEvent(
                QEvent.Type.MouseMove, QPointF(place), none, none, Qt.KeyboardModifier.NoModifier
            )
            QApplication.sendEvent(viewport, move)
            QTest.qWait(60)
        QTest.mouseClick(viewport, LEFT, pos=place)
    if end:
        QTest.mouseClick(viewport, RIGHT, pos=place)
    settle()


def identify(name, x, y, crs):
    """Use Identify on a layer, and then clear its highlight and close its panel."""
    utils.iface.setActiveLayer(inside.named(name))
    utils.iface.actionIdentify().trigger()
    click_map([(x, y)], crs)
    results = utils.iface.mainWindow().findChild(QWidget, "IdentifyResultsDock")
    assert results.isVisible()
    (clear,) = [one for one in results.findChildren(QAction) if one.text() == "Clear Results"]
    clear.trigger()
    results.close()


def colours_on_map():
    """Draw the map anew, and give the colours that cover a hundredth of it or more."""
    canvas().refreshAllLayers()
    settle()
    image = canvas().grab().toImage().scaled(100, 100)
    counts = Counter(image.pixelColor(x, y).name() for x in range(100) for y in range(100))
    return sorted(colour for colour, count in counts.items() if count >= 100)


def screenshot(path):
    """Save the main window, with any dialogs over it."""
    settle()
    window = utils.iface.mainWindow()
    picture = window.grab()
    painter = QPainter(picture)
    for dialog in dialogs():
        corner = window.rect().center() - dialog.rect().center()
        painter.drawPixmap(corner, dialog.grab())
        painter.drawRect(dialog.rect().translated(corner))
    painter.end()
    assert picture.save(path)


def evaluate(code):
    """Run statements, and give the value of the last line."""
    *statements, last = code.strip().splitlines()
    names = vars(inside) | globals() | {"QColor": QColor}
    exec("\n".join(statements), names)
    return eval(last, names)


def start_anew():
    for dialog in dialogs():
        dialog.close()
    for layer in QgsProject.instance().mapLayers().values():
        getattr(layer, "rollBack", bool)()
    utils.iface.newProject(False)
    utils.iface.messageBar().clearWidgets()


def answer():
    listener.setEnabled(False)
    line = sys.stdin.readline()
    if not line:
        if inside.PLUGIN in utils.plugins:
            utils.unloadPlugin(inside.PLUGIN)
        os._exit(0)
    name, arguments, options = json.loads(line)
    try:
        reply = {"value": (vars(inside) | globals())[name](*arguments, **options)}
        assert not faults, faults.pop()
    except Exception:
        reply = {"fault": traceback.format_exc()}
    print(json.dumps(reply, default=str), file=replies, flush=True)
    listener.setEnabled(True)


sys.excepthook = lambda *error: faults.append("".join(traceback.format_exception(*error)))
sys.stdin, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
os.dup2(2, 1)  # whatever QGIS prints is no answer
utils.iface.mainWindow().resize(1366, 768)
listener = QSocketNotifier(sys.stdin.fileno(), QSocketNotifier.Type.Read)
listener.activated.connect(answer)
print("ready", file=replies, flush=True)
