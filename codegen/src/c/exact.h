
/* (number * to + extra) / from, rounded down. `from` and `to` are at most 2^32. */
static inline prefix_status_t prefix_rescale_(int64_t number, int64_t from, int64_t to,
                                              uint64_t extra, bool exactly, int64_t *result)
{
    int64_t whole, rest, part;
    uint64_t sum, quotient;
    if (from == 0) { return PREFIX_ERROR_RANGE; }
    whole = number / from - (number % from < 0 ? 1 : 0);
    rest = number % from + (number % from < 0 ? from : 0);
    sum = (uint64_t)rest * (uint64_t)to + extra;
    quotient = sum / (uint64_t)from;
    part = (int64_t)quotient;
    if (to != 0 && (whole > (0x7FFFFFFFFFFFFFFF - part) / to ||
                    whole < (-0x7FFFFFFFFFFFFFFF - 1) / to)) {
        return PREFIX_ERROR_RANGE;
    }
    if (exactly && sum % (uint64_t)from != 0u) { return PREFIX_ERROR_STEP; }
    *result = whole * to + part;
    return PREFIX_OK;
}
