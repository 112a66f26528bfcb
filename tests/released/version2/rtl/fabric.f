old_switch.v
old_fabric.v
