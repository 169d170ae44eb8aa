/* A fleet sheds 3 MW for ten minutes, then goes back to a saved state and does it again.
 *
 *   cargo build --release
 *   cc examples/c/follow_request.c -Iinclude -Ltarget/release -lthermofleet -o follow_request
 *   LD_LIBRARY_PATH=target/release ./follow_request
 */
#include <stdio.h>
#include <stdlib.h>

#include "thermofleet.h"

enum { DEVICES = 10000 };

static void check(ThermofleetInstance *plant, int status) {
    if (status != THERMOFLEET_OK) {
        fprintf(stderr, "%s\n", thermofleet_last_error(plant));
        exit(EXIT_FAILURE);
    }
}

static double shed(ThermofleetInstance *plant) {
    double power, baseline;
    check(plant, thermofleet_set(plant, "powerRequest", -3e6));
    check(plant, thermofleet_step(plant, 600));
    check(plant, thermofleet_get(plant, "power", &power));
    check(plant, thermofleet_get(plant, "baselinePower", &baseline));
    return baseline - power;
}

int main(void) {
    char error[256];
    ThermofleetInstance *plant = thermofleet_create("VirtualPowerPlant", error, sizeof error);
    if (!plant) {
        fprintf(stderr, "%s\n", error);
        return EXIT_FAILURE;
    }
    check(plant, thermofleet_set(plant, "deviceCount", DEVICES));
    check(plant, thermofleet_start(plant, 0));
    check(plant, thermofleet_step(plant, 60));

    size_t size;
    check(plant, thermofleet_save(plant, NULL, 0, &size));
    uint8_t *state = malloc(size);
    check(plant, thermofleet_save(plant, state, size, &size));
    printf("shed %.0f W\n", shed(plant));
    check(plant, thermofleet_restore(plant, state, size));
    printf("shed %.0f W\n", shed(plant));
    free(state);

    static double temperatures[DEVICES];
    static uint8_t modes[DEVICES];
    check(plant, thermofleet_devices(plant, temperatures, modes, DEVICES));
    printf("the first device is at %.2f degC and %s\n", temperatures[0] - 273.15, modes[0] ? "runs" : "rests");

    if (thermofleet_set(plant, "ambientTemperature", 32) != THERMOFLEET_OK) {
        printf("refused: %s\n", thermofleet_last_error(plant));
    }
    thermofleet_destroy(plant);
    return EXIT_SUCCESS;
}
