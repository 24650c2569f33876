//! Decodes logic-analyser captures and replays them against a regtwin model.
