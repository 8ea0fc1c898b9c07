-- Reopens the session and exports it to export.wav inside its folder. Ardour 7.3's own export program is no use
-- for this: it corrupts its heap in most runs, with or without a plugin.

local folder = os.getenv("SESSION")

AudioEngine:set_backend("None (Dummy)", "", "")
assert(load_session(folder, "test"))

local export = Session:simple_export()
export:set_name("export")
export:set_folder(folder)
export:set_range(0, tonumber(os.getenv("FRAMES")))
assert(export:set_preset(os.getenv("PRESET")) and export:check_outputs() and export:run_export())
close_session()
