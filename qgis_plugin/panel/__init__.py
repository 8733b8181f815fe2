"""The study panel: a dock in which a study is put together, run and presented.

`workbench` holds the open study and talks to the engine. `study` is what the study file says, and
`layers` keeps its inputs in the project. `preview` and `scenarios` show what the engine finds on
the map, and `findings` in words. The other modules are the tabs and dialogs, which `dock` lays out.
"""
