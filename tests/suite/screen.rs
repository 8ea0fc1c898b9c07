//! An X server in memory, with windows for editors to be embedded in.

use std::collections::HashSet;
use std::process::Command;

use fundament_tests::Size;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{AtomEnum, ConnectionExt, CreateWindowAux, ImageFormat, MapState, PropMode, WindowClass};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::isolation::{Program, set_variable};
use crate::subjects::wait_until;

/// The screen has room for two of these, side by side.
const PARENT_SIZE: [u16; 2] = [2400, 1800];

pub fn xdotool(commands: &str) {
    assert!(Command::new("xdotool").args(commands.split(' ')).status().unwrap().success());
}

pub struct Screen {
    connection: RustConnection,
    _server: Program,
}

impl Screen {
    /// Starts Xvfb with these further arguments, and makes it this process's display.
    pub fn start(arguments: &[&str]) -> Self {
        let size = format!("{}x{}x24", 2 * PARENT_SIZE[0], PARENT_SIZE[1]);
        let common = ["-displayfd", "1", "-nolisten", "tcp", "-terminate", "-screen", "0", &size];
        let server = Program::start(Command::new("Xvfb").args(common).args(arguments));
        let number = || server.output().lines().find_map(|line| line.parse::<u32>().ok());
        wait_until("Xvfb has started", || number().is_some());
        set_variable("DISPLAY", &format!(":{}", number().unwrap()));
        Self { connection: x11rb::connect(None).unwrap().0, _server: server }
    }

    /// As a desktop does for a dense screen.
    pub fn set_dpi(&self, dpi: u32) {
        let (setting, name) = (format!("Xft.dpi:\t{dpi}\n"), AtomEnum::RESOURCE_MANAGER);
        let request = self.connection.change_property8(
            PropMode::REPLACE,
            self.root(),
            name,
            AtomEnum::STRING,
            setting.as_bytes(),
        );
        request.unwrap().check().unwrap();
    }

    pub fn root(&self) -> u32 {
        self.connection.setup().roots[0].root
    }

    /// A host's window, in the left (0) or the right (1) half.
    pub fn parent(&self, half: u16) -> u32 {
        let (window, [width, height]) = (self.connection.generate_id().unwrap(), PARENT_SIZE);
        let (left, class, black) =
            ((half * width) as i16, WindowClass::INPUT_OUTPUT, CreateWindowAux::new().background_pixel(0));
        self.connection.create_window(0, window, self.root(), left, 0, width, height, 0, class, 0, &black).unwrap();
        self.connection.map_window(window).unwrap().check().unwrap();
        window
    }

    /// The visible window inside this one.
    pub fn child(&self, parent: u32) -> Option<u32> {
        let is_visible = |window: &u32| {
            let attributes = self.connection.get_window_attributes(*window).unwrap().reply();
            attributes.is_ok_and(|attributes| attributes.map_state == MapState::VIEWABLE)
        };
        self.connection.query_tree(parent).unwrap().reply().unwrap().children.into_iter().find(is_visible)
    }

    /// The size of the window inside this one, once it shows a picture in both its top and its bottom half.
    pub fn picture_size(&self, parent: u32) -> Option<Size> {
        let window = self.child(parent)?;
        let size = self.connection.get_geometry(window).unwrap().reply().ok()?;
        let has_detail = |top: u16| {
            let half = self.connection.get_image(
                ImageFormat::Z_PIXMAP,
                window,
                0,
                top as i16,
                size.width,
                size.height / 2,
                !0,
            );
            // An empty window has one colour, and smoothed text has dozens.
            half.unwrap().reply().is_ok_and(|half| half.data.chunks(4).step_by(23).collect::<HashSet<_>>().len() > 20)
        };
        (has_detail(0) && has_detail(size.height / 2)).then_some([size.width.into(), size.height.into()])
    }
}
