old_switch.v
old_fabric.v
old_repair.v
old_array.v
pe/node.v
