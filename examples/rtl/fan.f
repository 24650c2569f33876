// The fan controller of fan.yaml.
+incdir+include
i2c_target.sv
fan_ctrl.sv
