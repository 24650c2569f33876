/** Sets up a driver for a chip at a 7-bit address. It does not use the bus. */
static inline void prefix_init_at(prefix_driver_t *chip, prefix_bus_t bus, uint8_t address)
{
    chip->bus = bus;
    chip->address = address;
    chip->bus_error = 0;
#if PREFIX_GUARDED_
    chip->unmet_condition = NULL;
#endif
#if PREFIX_KEPT_ != 0u
    for (size_t i = 0; i < PREFIX_KEPT_; i++) {
        chip->kept_[i] = 0;
#if PREFIX_WIDE_
        chip->kept64_[i] = 0;
#endif
    }
#endif
#if PREFIX_SHADOWS_ != 0u
    for (size_t i = 0; i < PREFIX_SHADOWS_; i++) {
        chip->shadow_[i] = 0;
#if PREFIX_WIDE_
        chip->shadow64_[i] = 0;
#endif
    }
#endif
#if PREFIX_STARTS_
    prefix_power_on_(chip);
#endif
}

/** Sets up a driver for a chip at its power-on address. It does not use the bus. */
static inline void prefix_init(prefix_driver_t *chip, prefix_bus_t bus)
{
    prefix_init_at(chip, bus, PREFIX_ADDRESS);
}

static inline prefix_status_t prefix_outcome_(prefix_driver_t *chip, int result)
{
    if (result == 0) { return PREFIX_OK; }
    chip->bus_error = result;
    return PREFIX_ERROR_BUS;
}
