// Goes inside the slave, so that what it writes is what the slave saw. Each line holds a run of
// clocks with the same inputs: its length, SCL, SDA, the other inputs, and sda_oe after it.
integer recorded_file;
integer recorded_clocks = 0;
reg  [16:0] recorded = 0;
wire [16:0] recording = {
    scl, sda_i, rst_n, tick, chg_stat, ppm_stat, pg_stat, therm_stat, ntc_state,
    vbus_fault, them_sd, bat_fault, stmr_fault, fet_dis_clear, cold_reset_clear
};

initial recorded_file = $fopen(`STIMULUS, "a");

always @(posedge clk) begin
    if (recording != recorded && recorded_clocks != 0) begin
        // The reset is asynchronous, so once it falls sda_oe tells nothing of the run before.
        $fdisplay(recorded_file, "%0d %0d %0d %0d %0d", recorded_clocks, recorded[16],
                  recorded[15], recorded[14:0], rst_n ? {1'b0, sda_oe} : 2'd2);
        $fflush(recorded_file);
        recorded_clocks = 0;
    end
    recorded = recording;
    recorded_clocks = recorded_clocks + 1;
end
