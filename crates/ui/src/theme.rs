//! Colours, type and spacing.

use std::sync::{Arc, LazyLock};

use egui::epaint::text::{FallbackRequest, FontProvider};
use egui::{Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Shadow, Stroke, Theme};
use egui_system_font_provider::SystemFontProvider;

/// The window, between the panels.
pub const BACKGROUND: Color32 = Color32::from_rgb(0x0c, 0x0d, 0x11);
/// A panel.
pub const PANEL: Color32 = Color32::from_rgb(0x19, 0x1b, 0x23);
/// A recess in a panel: a track, a field or a plot.
pub const WELL: Color32 = Color32::from_rgb(0x10, 0x12, 0x17);
/// Whatever is under the pointer, and menus.
pub const HOVER: Color32 = Color32::from_rgb(0x23, 0x27, 0x32);
/// Whatever is selected.
pub const RAISED: Color32 = Color32::from_rgb(0x37, 0x3e, 0x50);
/// Outlines and dividers.
pub const LINE: Color32 = Color32::from_rgb(0x2b, 0x2f, 0x3b);

/// Values, and the output.
pub const TEXT: Color32 = Color32::from_rgb(0xee, 0xf0, 0xf4);
/// Labels.
pub const TEXT_SOFT: Color32 = Color32::from_rgb(0x9f, 0xa7, 0xb8);
/// A control that does nothing at present.
pub const TEXT_IDLE: Color32 = Color32::from_rgb(0x6c, 0x73, 0x84);

/// The input, and controls that act on it.
pub const GREY: Color32 = Color32::from_rgb(0xab, 0xb5, 0xc8);
/// Harmonics.
pub const AMBER: Color32 = Color32::from_rgb(0xff, 0xb0, 0x38);
/// The sub.
pub const BLUE: Color32 = Color32::from_rgb(0x48, 0xa6, 0xff);
/// The side-chain.
pub const VIOLET: Color32 = Color32::from_rgb(0xbb, 0x90, 0xff);
/// The small speaker, and what is gained on it.
pub const GREEN: Color32 = Color32::from_rgb(0x62, 0xd9, 0x9a);
/// Overloads and errors.
pub const RED: Color32 = Color32::from_rgb(0xff, 0x74, 0x70);

/// The space between panels.
pub const GAP: f32 = 8.0;
/// The space between a panel's edge and its contents.
pub const PADDING: f32 = 12.0;
/// The height of a button.
pub const BUTTON_HEIGHT: f32 = 26.0;
/// The rounding of a panel's corners.
pub const PANEL_RADIUS: f32 = 8.0;
/// The rounding of a button's corners.
pub const RADIUS: f32 = 5.0;

/// The type size of scales and captions.
pub const SMALL: f32 = 11.0;
/// The type size of labels and buttons.
pub const BODY: f32 = 12.5;
/// The type size of the main controls.
pub const LARGE: f32 = 14.0;

const STRONG_FAMILY: &str = "strong";

/// The regular face.
pub fn font(size: f32) -> FontId {
    FontId::proportional(size)
}

/// The semibold face.
pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG_FAMILY.into()))
}

/// Whether [`install`] has taken effect, which it does at the start of the next frame.
pub(crate) fn is_installed(ctx: &Context) -> bool {
    ctx.fonts(|fonts| fonts.definitions().families.contains_key(&strong(BODY).family))
}

pub(crate) fn install(ctx: &Context) {
    let mut fonts = FontDefinitions::empty();
    let faces: [(&str, &'static [u8], FontFamily); 2] = [
        ("Inter", include_bytes!("../../../assets/font/Inter-Regular.otf"), FontFamily::Proportional),
        ("Inter SemiBold", include_bytes!("../../../assets/font/Inter-SemiBold.otf"), strong(BODY).family),
    ];
    for (name, bytes, family) in faces {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family, vec![name.to_owned()]);
    }
    ctx.set_fonts(fonts);
    // Listing the system's fonts is slow, so it waits for a preset name in a script that Inter lacks.
    let system = LazyLock::new(SystemFontProvider::new);
    ctx.add_font_provider(Arc::new(move |request: &FallbackRequest<'_>| system.font_for(request)));

    ctx.set_theme(Theme::Dark);
    ctx.options_mut(|options| {
        // Keys belong to the host.
        options.zoom_with_keyboard = false;
        options.quit_shortcuts.clear();
    });
    ctx.all_styles_mut(|style| {
        style.text_styles.values_mut().for_each(|text_style| *text_style = font(BODY));
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = egui::Vec2::ZERO;
        style.spacing.menu_margin = 5.into();
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(TEXT);
        visuals.window_fill = HOVER;
        visuals.window_stroke = Stroke::new(1.0, RAISED);
        visuals.extreme_bg_color = WELL;
        visuals.menu_corner_radius = CornerRadius::from(PANEL_RADIUS);
        visuals.popup_shadow = Shadow { offset: [0, 6], blur: 20, spread: 0, color: Color32::from_black_alpha(140) };
        visuals.selection.bg_fill = BLUE.gamma_multiply(0.45);
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
        visuals.text_cursor.stroke = Stroke::new(1.5, TEXT);
        visuals.text_cursor.blink = false;
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The contrast ratio of WCAG 2.
    fn contrast(light: Color32, dark: Color32) -> f32 {
        let luminance = |color: Color32| {
            let linear = egui::Rgba::from(color);
            0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b()
        };
        (luminance(light) + 0.05) / (luminance(dark) + 0.05)
    }

    #[test]
    fn text_meets_wcag_aa_on_every_surface() {
        for surface in [BACKGROUND, PANEL, WELL, HOVER] {
            for ink in [TEXT, TEXT_SOFT, GREY, AMBER, BLUE, VIOLET, GREEN, RED] {
                assert!(contrast(ink, surface) >= 4.5, "{ink:?} on {surface:?}");
            }
            assert!(contrast(TEXT_IDLE, surface) >= 3.0, "idle text on {surface:?}");
        }
        assert!(contrast(TEXT, RAISED) >= 4.5);
    }
}
