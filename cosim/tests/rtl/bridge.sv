// A slave for maps/four.yaml that is a bridge to registers on APB. It stretches SCL while an access
// waits. With a 20 MHz clock it is fast enough for Fast-mode Plus. Its pins are bits of vectors.
module bridge (
    input  logic       apb_pclk_i, apb_presetn_i,
    input  logic [7:0] uio_in,
    output logic [7:0] uio_oe, uio_out
);
  logic psel, pwrite, pready, low;
  logic [7:0] paddr, prdata, rx, tx;
  logic [2:0] setup;
  slow_registers registers (.clk(apb_pclk_i), .rst_n(apb_presetn_i), .pwdata(rx), .*);
  assign uio_oe = {5'b0, psel || setup != 0, low, 1'b0};
  assign uio_out = '0;

  // A level counts after two equal samples. SDA is then delayed past the falling edge of SCL.
  logic [2:0] scl_raw, sda_raw;
  logic [4:0] scl, sda;
  wire start = &scl && sda[4:3] == 2'b10, stop = &scl && sda[4:3] == 2'b01;
  wire rise = scl[2:1] == 2'b01, fall = scl[1:0] == 2'b10;
  always_ff @(posedge apb_pclk_i) begin
    scl_raw <= {scl_raw[1:0], uio_in[2]};
    sda_raw <= {sda_raw[1:0], uio_in[1]};
    scl <= {scl[3:0], scl_raw[2] == scl_raw[1] ? scl_raw[1] : scl[0]};
    sda <= {sda[3:0], sda_raw[2] == sda_raw[1] ? sda_raw[1] : sda[0]};
    if (!apb_presetn_i) {scl, sda} <= '1;
  end

  enum logic [2:0] {IDLE, ADDRESS, POINTER, WRITE, READ} phase;
  logic [3:0] n;
  always_ff @(posedge apb_pclk_i or negedge apb_presetn_i)
    if (!apb_presetn_i) begin
      phase <= IDLE;
      {n, low, psel, paddr, setup} <= '0;
    end else if (psel) begin
      if (pready) begin
        {psel, setup, paddr} <= {1'b0, 3'd6, paddr + 8'd1};
        {low, tx} <= {pwrite || !prdata[7], prdata << 1};
      end
    end else if (setup != 0) begin
      setup <= setup - 1;
    end else if (start || stop) begin
      phase <= start ? ADDRESS : IDLE;
      n <= 0;
    end else if (phase != IDLE && rise) begin
      n <= n + 1;
      rx <= {rx[6:0], sda[0]};
    end else if (phase != IDLE && fall) begin
      low <= 0;
      if (n == 8)
        unique case (phase)
          ADDRESS: if (rx[7:1] == 7'h2A) low <= 1; else phase <= IDLE;
          POINTER: {low, paddr} <= {1'b1, rx};
          WRITE:   {psel, pwrite} <= 2'b11;
          default: ;
        endcase
      else if (n == 9) begin
        n <= 0;
        if (phase == ADDRESS && rx[1] || phase == READ && !rx[0]) begin
          phase <= READ;
          {psel, pwrite} <= 2'b10;
        end else phase <= phase == READ ? IDLE : phase == ADDRESS ? POINTER : WRITE;
      end else if (phase == READ) {low, tx} <= {!tx[7], tx << 1};
    end
endmodule

// Each access takes 100 clocks, which is longer than SCL is low in any mode.
module slow_registers (
    input  logic       clk, rst_n, psel, pwrite,
    input  logic [7:0] paddr, pwdata,
    output logic [7:0] prdata,
    output logic       pready
);
  logic [3:0][7:0] memory;
  logic [6:0] waited;
  assign pready = waited == 100;
  assign prdata = paddr < 4 ? memory[paddr[1:0]] : 8'h00;
  always_ff @(posedge clk) begin
    waited <= psel ? waited + 1 : 0;
    if (pready && pwrite && paddr < 4) memory[paddr[1:0]] <= pwdata;
    if (!rst_n) memory <= 32'h44332211;
  end
endmodule
