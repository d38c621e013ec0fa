"""The commands. Each module or folder here holds one: its calculation, typed outcome, tables,
public function and options. `wakescale.cli` finds its click command by the name `command`.

A folder imports its calculation only when it runs, so that no command loads another's libraries.
"""
