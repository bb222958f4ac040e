package dev.lintel.functions.http;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VisitorTest {
    @ParameterizedTest
    @CsvSource({
        "2001:db8:1:2::1,          20010db800010002/64",
        "2001:DB8:1:2:ffff:0:0:9,  20010db800010002/64",
        "[2001:db8:1:2::7]:4711,   20010db800010002/64",
        "fe80:0:0:0:0:0:0:1%eth0,  fe80000000000000/64",
        "2001:db8:1:3::1,          20010db800010003/64",
        "::ffff:192.0.2.1,         192.0.2.1",
        "::ffff:c000:202,          192.0.2.2",
        "192.0.2.1,                192.0.2.1",
        "not:an:address,           not:an:address"
    })
    void theAddressesOfOneSlash64AreOneClient(String address, String client) {
        assertThat(new Visitor(address, false, "", -1).client()).isEqualTo(client);
    }
}
