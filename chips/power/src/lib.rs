//! Supply, cell, load and charge engine behind regtwin's charger twins.
