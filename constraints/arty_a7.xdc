# Arty A7-35 (xc7a35ticsg324-1L). Pins are from Digilent's Arty-A7-35-Master.xdc.
# MISO and DRDY have no pull-up: the breakouts' level shifter is too weak to drive against one.
set_property -dict {PACKAGE_PIN E3 IOSTANDARD LVCMOS33} [get_ports oscillator]
create_clock -name oscillator -period 10 [get_ports oscillator]
create_generated_clock -name clk -source [get_ports oscillator] -divide_by 4 [get_pins clk_reg/Q]
set_property CFGBVS VCCO [current_design]
set_property CONFIG_VOLTAGE 3.3 [current_design]

set_property -dict {PACKAGE_PIN G13 IOSTANDARD LVCMOS33} [get_ports ads_cs_n]; # JA pin 1
set_property -dict {PACKAGE_PIN B11 IOSTANDARD LVCMOS33} [get_ports ads_mosi]; # JA pin 2
set_property -dict {PACKAGE_PIN A11 IOSTANDARD LVCMOS33} [get_ports ads_miso]; # JA pin 3
set_property -dict {PACKAGE_PIN D12 IOSTANDARD LVCMOS33} [get_ports ads_sclk]; # JA pin 4
set_property -dict {PACKAGE_PIN D13 IOSTANDARD LVCMOS33} [get_ports ads_ready]; # JA pin 7
set_property -dict {PACKAGE_PIN B18 IOSTANDARD LVCMOS33} [get_ports ads_reset_n]; # JA pin 8
set_property -dict {PACKAGE_PIN D4 IOSTANDARD LVCMOS33} [get_ports afe_cs_n]; # JD pin 1
set_property -dict {PACKAGE_PIN D3 IOSTANDARD LVCMOS33} [get_ports afe_mosi]; # JD pin 2
set_property -dict {PACKAGE_PIN F4 IOSTANDARD LVCMOS33} [get_ports afe_miso]; # JD pin 3
set_property -dict {PACKAGE_PIN F3 IOSTANDARD LVCMOS33} [get_ports afe_sclk]; # JD pin 4
set_property -dict {PACKAGE_PIN E2 IOSTANDARD LVCMOS33} [get_ports afe_ready]; # JD pin 7
set_property -dict {PACKAGE_PIN D2 IOSTANDARD LVCMOS33} [get_ports afe_reset_n]; # JD pin 8
set_property -dict {PACKAGE_PIN K16 IOSTANDARD LVCMOS33} [get_ports buzzer]; # JA pin 10
set_property -dict {PACKAGE_PIN G2 IOSTANDARD LVCMOS33} [get_ports heartbeat]; # JD pin 10
set_property -dict {PACKAGE_PIN D10 IOSTANDARD LVCMOS33} [get_ports uart_tx]; # USB serial
set_property -dict {PACKAGE_PIN D9 IOSTANDARD LVCMOS33} [get_ports button_acknowledge]; # BTN0
set_property -dict {PACKAGE_PIN C9 IOSTANDARD LVCMOS33} [get_ports button_pause]; # BTN1
set_property -dict {PACKAGE_PIN B8 IOSTANDARD LVCMOS33} [get_ports button_reset]; # BTN3
set_property -dict {PACKAGE_PIN H5 IOSTANDARD LVCMOS33} [get_ports lamp_red]; # LD4
set_property -dict {PACKAGE_PIN J5 IOSTANDARD LVCMOS33} [get_ports lamp_yellow]; # LD5
set_property -dict {PACKAGE_PIN T9 IOSTANDARD LVCMOS33} [get_ports lamp_cyan]; # LD6
set_property -dict {PACKAGE_PIN T10 IOSTANDARD LVCMOS33} [get_ports lamp_rate]; # LD7
set_property -dict {PACKAGE_PIN G6 IOSTANDARD LVCMOS33} [get_ports lamp_fault]; # LD0, red
set_property -dict {PACKAGE_PIN G4 IOSTANDARD LVCMOS33} [get_ports lamp_paused]; # LD1, blue
