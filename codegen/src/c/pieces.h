
/* The numbers from `first` to `first + span`. `low` is the value of the first, or of the last if the
 * piece falls. Sums wrap in 64 unsigned bits, which handles two's complement. */
typedef struct {
    uint64_t first, span, low, step;
    bool falls;
} prefix_piece_;

enum { PREFIX_UNSIGNED_, PREFIX_SIGNED_, PREFIX_SIGN_MAGNITUDE_, PREFIX_BCD_ };

typedef struct {
    const prefix_piece_ *pieces;
    size_t count;
    uint64_t low, high;
    unsigned width, encoding;
} prefix_codec_;

static inline int64_t prefix_signed_(uint64_t sum)
{
    uint64_t inverse = ~sum;
    return sum >> 63 == 0u ? (int64_t)sum : -(int64_t)inverse - 1;
}

static inline bool prefix_value_of_(const prefix_codec_ *codec, uint64_t code, uint64_t *value)
{
    uint64_t sign = (uint64_t)1 << (codec->width - 1u), number = code, weight = 1;
    size_t i;
    if (codec->encoding == PREFIX_SIGNED_) { number = (code ^ sign) - sign; }
    if (codec->encoding == PREFIX_SIGN_MAGNITUDE_ && code >= sign) { number = sign - code; }
    if (codec->encoding == PREFIX_BCD_) {
        number = 0;
        while (code != 0u) {
            if ((code & 0xFu) > 9u) { return false; }
            number += (code & 0xFu) * weight;
            code >>= 4u;
            weight *= 10u;
        }
    }
    for (i = 0; i < codec->count; i++) {
        const prefix_piece_ *piece = &codec->pieces[i];
        uint64_t steps = number - piece->first;
        if (steps > piece->span) { continue; }
        *value = piece->low + (piece->falls ? piece->span - steps : steps) * piece->step;
        return true;
    }
    return false;
}

static inline prefix_status_t prefix_code_of_(const prefix_codec_ *codec, uint64_t value,
                                              bool round_down, uint64_t *code)
{
    uint64_t sign = (uint64_t)1 << (codec->width - 1u), wanted = value - codec->low;
    uint64_t number = 0, least = ~(uint64_t)0;
    size_t i = codec->count;
    unsigned shift = 0;
    if (wanted > codec->high - codec->low) { return PREFIX_ERROR_RANGE; }
    /* Of two pieces that come as near, the first is taken. */
    while (i-- > 0u) {
        const prefix_piece_ *piece = &codec->pieces[i];
        uint64_t above = value - piece->low, steps = piece->step == 0u ? 0u : above / piece->step;
        if (steps > piece->span) { steps = piece->span; }
        if (wanted < piece->low - codec->low || above - steps * piece->step > least) { continue; }
        least = above - steps * piece->step;
        number = piece->first + (piece->falls ? piece->span - steps : steps);
    }
    if (least != 0u && !round_down) { return PREFIX_ERROR_STEP; }
    *code = number & (sign | (sign - 1u));
    if (codec->encoding == PREFIX_SIGN_MAGNITUDE_ && number >> 63 != 0u) { *code = sign - number; }
    if (codec->encoding == PREFIX_BCD_) {
        *code = 0;
        while (number != 0u) {
            *code |= (number % 10u) << shift;
            number /= 10u;
            shift += 4u;
        }
    }
    return PREFIX_OK;
}
