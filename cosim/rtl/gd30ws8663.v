// Reference GD30WS8663 I2C slave at register level: the registers of datasheet
// section 6.6, their resets, and the watchdog of section 6.3.
//
// It follows the datasheet and not the register map, so that co-simulation can
// find a mistake in either. Charging, shipping mode and INT lie outside it.
// Every input but rst_n, scl and sda_i is synchronous to clk.
module gd30ws8663 (
    input  wire       clk,
    input  wire       rst_n,             // power-on reset, asynchronous
    input  wire       scl,
    input  wire       sda_i,
    output wire       sda_oe,            // 1 pulls SDA low
    input  wire       tick,              // each clock at 1 is a millisecond

    // Status, read as it stands
    input  wire [1:0] chg_stat,
    input  wire       ppm_stat,
    input  wire       pg_stat,
    input  wire       therm_stat,
    input  wire [1:0] ntc_state,

    // Fault conditions, latched here
    input  wire       vbus_fault,
    input  wire       them_sd,
    input  wire       bat_fault,
    input  wire       stmr_fault,

    // One-clock strobes; a bus write in the same clock wins
    input  wire       fet_dis_clear,
    input  wire       cold_reset_clear,

    // REG00H, input source control
    output wire [3:0] vbus_min,
    output wire [3:0] ibus_lim,
    // REG01H, power-on configuration
    output wire [1:0] trst_dgl,
    output wire       trst_dur,
    output wire       en_hiz,
    output wire       ceb,
    output wire [2:0] vbat_uvlo,
    // REG02H, charge current
    output wire [5:0] icc,
    // REG03H, discharge and termination current
    output wire [3:0] idsg,
    output wire [3:0] iterm,
    // REG04H, charge voltage
    output wire [5:0] vbat_reg,
    output wire       vbat_pre,
    output wire       vrech,
    // REG05H, termination and timers
    output wire       en_wd_dischg,
    output wire [1:0] watchdog,
    output wire       en_term,
    output wire       en_timer,
    output wire [1:0] chg_tmr,
    output wire       term_tmr,
    // REG06H, miscellaneous control
    output wire       en_ntc,
    output wire       tmr2x_en,
    output wire       fet_dis,
    output wire       pg_int_control,
    output wire       eoc_int_control,
    output wire       chg_status_int_control,
    output wire       ntc_int_control,
    output wire       batovp_int_control,
    // REG07H, system voltage
    output wire       en_pcb_otp,
    output wire       en_vbusloop,
    output wire [1:0] tj_reg,
    output wire [3:0] vsys_reg,
    // REG08H, system status
    output wire       no_in_ilim,
    output wire       ilim_add200ma,
    // REG09H, faults
    output wire [1:0] en_shipping_dgl,
    // REG0AH, address
    output wire [2:0] addr,
    // REG0BH, additional functions
    output wire       int_pull_down_time,
    output wire       itermdeg,
    output wire       preto,
    output wire       dis_shipint,
    output wire       int100ms,
    output wire       trst_dur_100ms,
    output wire       en_shipmd_0p1s,
    // REG0CH, additional functions
    output wire       cold_reset,
    output wire       dis_vdd,
    output wire       cc_fine,

    // One-clock pulses: REG02H bits 7 and 6 were written as 1
    output reg        reg_rst,
    output reg        wd_rst
);
    // ---- Bus ----

    wire [3:0] pointer;
    wire       write, read;
    wire [7:0] data;
    reg  [7:0] read_data;

    gd30ws8663_bus bus (
        .clk        (clk),
        .rst_n      (rst_n),
        .scl        (scl),
        .sda_i      (sda_i),
        .sda_oe     (sda_oe),
        .address    ({4'b0000, addr}),
        .pointer    (pointer),
        .write      (write),
        .write_data (data),
        .read       (read),
        .read_data  (read_data)
    );

    // Bit n: register n is written in this clock.
    wire [12:0] written = {12'd0, write} << pointer;

    wire restore = written[2] && data[7];
    wire kick    = written[2] && data[6];

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {reg_rst, wd_rst} <= 2'b00;
        else        {reg_rst, wd_rst} <= {restore, kick};

    // ---- Watchdog ----

    // A tick and a write in the same clock act in that order, here and in the
    // registers: an expiry stands, and the write then re-enters host mode.
    reg        host_mode;
    reg [17:0] elapsed_ms;

    wire [17:0] period_ms = watchdog == 2'b01 ? 18'd40_000
                          : watchdog == 2'b10 ? 18'd80_000
                          :                     18'd160_000;
    wire [17:0] next_ms   = elapsed_ms + 18'd1;

    wire counting = host_mode && watchdog != 2'b00 && (pg_stat || en_wd_dischg);
    // Not an equality: the host may shorten the period to below the count.
    wire expire   = counting && tick && next_ms >= period_ms;

    always @(posedge clk or negedge rst_n)
        if (!rst_n)      host_mode <= 1'b0;
        else if (write)  host_mode <= !restore;
        else if (expire) host_mode <= 1'b0;

    always @(posedge clk or negedge rst_n)
        if (!rst_n)                           elapsed_ms <= 18'd0;
        else if (!counting || kick || expire) elapsed_ms <= 18'd0;
        else if (tick)                        elapsed_ms <= next_ms;

    // ---- Fault latches ----

    reg       expired;         // the condition behind WATCHDOG_FAULT
    reg       watchdog_fault;
    reg [3:0] faults;          // REG09H bits 5:2

    wire [3:0] conditions = {vbus_fault, them_sd, bat_fault, stmr_fault};

    always @(posedge clk or negedge rst_n)
        if (!rst_n)      expired <= 1'b0;
        else if (write)  expired <= 1'b0;
        else if (expire) expired <= 1'b1;

    always @(posedge clk or negedge rst_n)
        if (!rst_n)                       watchdog_fault <= 1'b0;
        else if (restore)                 watchdog_fault <= 1'b0;
        else if (expire)                  watchdog_fault <= 1'b1;
        else if (read && pointer == 4'h8) watchdog_fault <= expired;

    always @(posedge clk or negedge rst_n)
        if (!rst_n)                       faults <= 4'b0000;
        else if (read && pointer == 4'h9) faults <= conditions;
        else                              faults <= faults | conditions;

    // ---- Stored fields ----

    // Bits keep their datasheet numbers. `restore` is the column "Reset by
    // REG_RST" and `expire` the column "Reset by WTD".
    localparam [7:0] POR00 = 8'b1001_1111,
                     POR01 = 8'b1010_1100,
                     POR02 = 8'b0000_1111,
                     POR03 = 8'b1001_0001,
                     POR04 = 8'b1010_0011,
                     POR05 = 8'b0111_1010,
                     POR06 = 8'b1100_0000,
                     POR07 = 8'b0011_0111;

    reg [7:0] reg00;
    assign {vbus_min, ibus_lim} = reg00;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)          reg00 <= POR00;
        else if (restore)    reg00 <= POR00;
        else if (written[0]) reg00 <= data;

    reg [7:0] reg01;
    assign {trst_dgl, trst_dur, en_hiz, ceb, vbat_uvlo} = reg01;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)          reg01      <= POR01;
        else if (restore)    reg01      <= POR01;
        else if (written[1]) reg01      <= data;
        else if (expire)     reg01[5:0] <= POR01[5:0];

    // REG_RST wins over the ICC bits of its own write.
    reg [5:0] reg02;
    assign icc = reg02;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)          reg02 <= POR02[5:0];
        else if (restore)    reg02 <= POR02[5:0];
        else if (written[2]) reg02 <= data[5:0];
        else if (expire)     reg02 <= POR02[5:0];

    reg [7:0] reg03;
    assign {idsg, iterm} = reg03;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)          reg03 <= POR03;
        else if (restore)    reg03 <= POR03;
        else if (written[3]) reg03 <= data;
        else if (expire)     reg03 <= POR03;

    reg [7:0] reg04;
    assign {vbat_reg, vbat_pre, vrech} = reg04;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)          reg04 <= POR04;
        else if (restore)    reg04 <= POR04;
        else if (written[4]) reg04 <= data;
        else if (expire)     reg04 <= POR04;

    reg [7:0] reg05;
    assign {en_wd_dischg, watchdog, en_term, en_timer, chg_tmr, term_tmr} = reg05;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)          reg05      <= POR05;
        else if (restore)    reg05      <= POR05;
        else if (written[5]) reg05      <= data;
        else if (expire)     reg05[4:0] <= POR05[4:0];

    reg [7:0] reg06;
    assign {en_ntc, tmr2x_en, fet_dis, pg_int_control, eoc_int_control,
            chg_status_int_control, ntc_int_control, batovp_int_control} = reg06;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)          reg06 <= POR06;
        else if (restore)    reg06 <= POR06;
        else if (written[6]) reg06 <= data;
        else begin
            if (expire)        {reg06[7:6], reg06[4:0]} <= {POR06[7:6], POR06[4:0]};
            if (fet_dis_clear) reg06[5] <= 1'b0;
        end

    reg [7:0] reg07;
    assign {en_pcb_otp, en_vbusloop, tj_reg, vsys_reg} = reg07;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)          reg07 <= POR07;
        else if (restore)    reg07 <= POR07;
        else if (written[7]) reg07 <= data;
        else if (expire)     reg07 <= POR07;

    reg [6:5] reg08;
    assign {no_in_ilim, ilim_add200ma} = reg08;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)          reg08 <= 2'b00;
        else if (written[8]) reg08 <= data[6:5];

    reg [7:6] reg09;
    assign en_shipping_dgl = reg09;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)          reg09 <= 2'b00;
        else if (restore)    reg09 <= 2'b00;
        else if (written[9]) reg09 <= data[7:6];

    reg [7:5] reg0a;
    assign addr = reg0a;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)           reg0a <= 3'b111;
        else if (written[10]) reg0a <= data[7:5];

    // Bit 3 is reserved, so the register is kept in two parts.
    reg [7:4] reg0b_high;
    reg [2:0] reg0b_low;
    assign {int_pull_down_time, itermdeg, preto, dis_shipint} = reg0b_high;
    assign {int100ms, trst_dur_100ms, en_shipmd_0p1s} = reg0b_low;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)           {reg0b_high, reg0b_low} <= 7'b0000_001;
        else if (restore)     {reg0b_high, reg0b_low} <= 7'b0000_001;
        else if (written[11]) {reg0b_high, reg0b_low} <= {data[7:4], data[2:0]};
        else if (expire)      {reg0b_high, reg0b_low} <= 7'b0000_001;

    // Neither REG_RST nor the watchdog touches COLD_RESET.
    reg reg0c_3;
    assign cold_reset = reg0c_3;
    always @(posedge clk or negedge rst_n)
        if (!rst_n)                reg0c_3 <= 1'b0;
        else if (written[12])      reg0c_3 <= data[3];
        else if (cold_reset_clear) reg0c_3 <= 1'b0;

    reg reg0c_2, reg0c_0;
    assign {dis_vdd, cc_fine} = {reg0c_2, reg0c_0};
    always @(posedge clk or negedge rst_n)
        if (!rst_n)           {reg0c_2, reg0c_0} <= 2'b00;
        else if (restore)     {reg0c_2, reg0c_0} <= 2'b00;
        else if (written[12]) {reg0c_2, reg0c_0} <= {data[2], data[0]};
        else if (expire)      {reg0c_2, reg0c_0} <= 2'b00;

    // ---- Reading ----

    always @*
        case (pointer)
            4'h0:    read_data = reg00;
            4'h1:    read_data = reg01;
            4'h2:    read_data = {2'b00, reg02};
            4'h3:    read_data = reg03;
            4'h4:    read_data = reg04;
            4'h5:    read_data = reg05;
            4'h6:    read_data = reg06;
            4'h7:    read_data = reg07;
            4'h8:    read_data = {watchdog_fault, reg08, chg_stat, ppm_stat, pg_stat, therm_stat};
            4'h9:    read_data = {reg09, faults, ntc_state};
            4'hA:    read_data = {reg0a, 5'b00000};
            4'hB:    read_data = {reg0b_high, 1'b0, reg0b_low};
            // REG0CH: the bus refuses any higher pointer.
            default: read_data = {4'b0000, reg0c_3, reg0c_2, 1'b0, reg0c_0};
        endcase
endmodule
