
/* The tables by which the driver reaches banks, aliases, commands, blocks and runs of registers.
 * The chip's "modes" are the codes of all fields that choose a bank or a burst rule, in one word. */

/* The ways to reach a register. */
#define PREFIX_READ_ 1u
#define PREFIX_STORE_ 2u
#define PREFIX_SET_ 4u
#define PREFIX_CLEAR_ 8u

/* The traits of a register. */
#define PREFIX_CONSUMED_ 0x01u    /* a read clears flags, or takes an entry from a FIFO */
#define PREFIX_STEERS_ 0x02u      /* a write can change the bus address or a mode, or fire a reset */
#define PREFIX_SPLIT_READ_ 0x04u  /* its bytes may be read in a transaction each */
#define PREFIX_SPLIT_WRITE_ 0x08u /* or written */
#define PREFIX_TEARS_ 0x10u       /* hardware can change it between two such reads */
#define PREFIX_BYTEWISE_ 0x20u    /* it chooses its own burst rule, so each byte is written alone */
#define PREFIX_BLIND_ 0x40u       /* a change must not begin with a read */
#define PREFIX_SETS_ 0x80u        /* an alias can set one of its fields */
#define PREFIX_CLEARS_ 0x100u     /* or clear one */
#define PREFIX_NO_STORE_ 0x200u   /* those aliases are the only way to write it */
#define PREFIX_COMMAND_ 0x400u    /* its pointer alone fires it */
#define PREFIX_READ_ONLY_ 0x800u  /* it has no field that can be written */
#define PREFIX_PAGED_ 0x1000u     /* it is an array with write pages */

/* What a route means while the modes in its mask have its value. */
enum {
    PREFIX_AT_,     /* the register is at the address */
    PREFIX_AFTER_,  /* it is read without a pointer, straight after the command at the address */
    PREFIX_HIDDEN_, /* another register takes the place of the next route */
    PREFIX_SELECT_  /* if there is no route, the driver may make the condition hold */
};

typedef struct {
    uint32_t mask, value;
    uint16_t address;
    uint8_t ways, kind;
} prefix_route_;

typedef struct {
    uint32_t id, count;
    uint16_t address, stride, traits;
    uint8_t bytes;
    bool little_endian;
#if !PREFIX_PLAIN_
    uint16_t route_count; /* without routes, it is at its address */
    const prefix_route_ *routes;
    const uint8_t *refill; /* for each byte, the bits that a write back keeps, and those it sets */
#endif
} prefix_port_;

/* An element of a register. In a run it has a layout and values. */
typedef struct {
    const prefix_port_ *port;
    size_t index;
    const void *layout;
    void *values;
} prefix_item_;

/* What follows the last byte at an address; then the states of a transfer that are no step. */
enum {
    PREFIX_END_, PREFIX_HOLD_, PREFIX_INCREMENT_, PREFIX_PAGE_, PREFIX_POINT_,
#if !PREFIX_PLAIN_
    PREFIX_START_, PREFIX_INSIDE_
#endif
};

typedef struct {
    uint32_t mask, value;
    uint16_t first, last, flags;
    uint16_t after, to; /* the wrap of an increment; for a page, `after` has the bits that change */
    uint8_t ways, step;
} prefix_rule_;

/* How the driver knows a mode: it reads it or writes it each time, or follows its own writes. */
enum { PREFIX_IS_READ_, PREFIX_IS_WRITTEN_, PREFIX_IS_REMEMBERED_ };

typedef struct {
    const prefix_port_ *port;
    uint32_t mask; /* its bits in the modes */
    uint8_t lsb, source;
    bool shares; /* its register has other settings */
} prefix_selector_;

/* The chip's modes, and one more than the address of the command that was fired last, or 0. */
#if PREFIX_REMEMBERS_
#define PREFIX_MODES_(chip) ((chip)->modes_)
#define PREFIX_FIRED_(chip) ((chip)->fired_)
#define PREFIX_NOTE_(place, value) ((place) = (value))
#else
#define PREFIX_MODES_(chip) ((void)(chip), 0u)
#define PREFIX_FIRED_(chip) ((void)(chip), 0u)
#define PREFIX_NOTE_(place, value) ((void)(value))
#endif

/* The stages at which a run converts between values and bytes. */
enum { PREFIX_GIVE_, PREFIX_GIVEN_, PREFIX_TAKE_ };
