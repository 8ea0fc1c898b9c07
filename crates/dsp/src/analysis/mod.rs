//! Measurements of a signal, for the command and the editor.
