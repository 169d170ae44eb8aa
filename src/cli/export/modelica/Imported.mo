within Thermofleet;
package Imported "Empty until import.mos has been run"
end Imported;
