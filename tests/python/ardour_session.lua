-- Builds and saves an Ardour session with three empty tracks: "wet" has the plugin, "kick" feeds only its
-- side-chain, and "dry" has nothing. The MIDI track "notes" feeds the plugin's MIDI input.
-- The environment names the folder, the plugin, its format, the width, the settings and the tempo map.

local width = tonumber(os.getenv("WIDTH"))

AudioEngine:set_backend("None (Dummy)", "", "")
assert(create_session(os.getenv("SESSION"), "test", 48000))
ARDOUR.config():set_output_auto_connect(ARDOUR.AutoConnectOption.ManualConnect)

-- Each change of metre is `tick,beats,unit;`, and each tempo mark `tick,notes a minute,note;`.
local map, change = Temporal.TempoMap.write_copy(), "(%d+),(%d+),(%d+);"
for tick, beats, unit in os.getenv("METRES"):gmatch(change) do
	map:set_meter(Temporal.Meter(tonumber(beats), tonumber(unit)), Temporal.timepos_t.from_ticks(tonumber(tick)))
end
for tick, rate, note in os.getenv("TEMPOS"):gmatch(change) do
	local tempo = Temporal.Tempo(tonumber(rate), tonumber(rate), tonumber(note))
	map:set_tempo(tempo, Temporal.timepos_t.from_ticks(tonumber(tick)))
end
Temporal.TempoMap.update(map)

local function new_track(name, is_heard)
	local order, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
	local track = Session:new_audio_track(width, width, nil, 1, name, order, mode, false):front()
	track:set_strict_io(true)
	for channel = 0, is_heard and width - 1 or -1 do
		track:output():nth(channel):connect(Session:master_out():input():nth(channel):name())
	end
	return track
end

local wet, kick = new_track("wet", true), new_track("kick", false)
new_track("dry", true)

local processor = ARDOUR.LuaAPI.new_plugin(Session, os.getenv("PLUGIN"), ARDOUR.PluginType[os.getenv("FORMAT")], "")
assert(not processor:isnil(), "Ardour does not know the plugin")
wet:add_processor_by_index(processor, 0, nil, true)

-- Each setting is `name=value;`, with the value as the plugin's interface counts it.
local plugin = processor:to_insert():plugin(0)
for name, value in os.getenv("SETTINGS"):gmatch("(.-)=(.-);") do
	local is_set = false
	local control = 0
	for index = 0, plugin:parameter_count() - 1 do
		-- An LV2 counts its audio ports as parameters too, and the setter does not.
		if plugin:parameter_is_control(index) then
			if plugin:parameter_label(index):lower():gsub(" ", "_") == name then
				is_set = ARDOUR.LuaAPI.set_processor_param(processor, control, tonumber(value))
			end
			control = control + 1
		end
	end
	assert(is_set, "cannot set " .. name)
end

if plugin:get_info().n_inputs:n_audio() > plugin:get_info().n_outputs:n_audio() then
	assert(wet:add_sidechain(processor))
	local sidechain = processor:to_insert():sidechain_input()
	local send = ARDOUR.LuaAPI.new_send(Session, kick, kick:amp()):to_send():output()
	for channel = 0, sidechain:n_ports():n_audio() - 1 do
		send:nth(channel % width):connect(sidechain:nth(channel):name())
	end

	local one_midi_port = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
	local order, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
	local no_instrument = ARDOUR.PluginInfo()
	local notes = Session:new_midi_track(one_midi_port, one_midi_port, true, no_instrument, nil, nil, 1, "notes", order, mode, false)
	-- In Ardour's pin connections, a user adds a MIDI port to the side-chain and draws a line to the plugin's pin.
	assert(sidechain:add_port("", nil, ARDOUR.DataType("midi")) == 0)
	notes:front():output():midi(0):connect(sidechain:midi(0):name())
	local pins = processor:to_insert():input_map(0)
	pins:set(ARDOUR.DataType("midi"), 0, 0)
	processor:to_insert():set_input_map(0, pins)
end

-- The values reach the plugin with the next blocks.
ARDOUR.LuaAPI.usleep(500000)
Session:save_state("", false, false, false, false, false)
close_session()
