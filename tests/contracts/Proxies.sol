// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {KeyValue, ResourceSite} from "./ResourceSite.sol";

/// A site whose content is in its code, so that only an upgrade can change it.
contract Edition is ResourceSite {
    bytes1 private immutable mark;

    constructor(bytes1 mark_) {
        mark = mark_;
    }

    function request(string[] memory, KeyValue[] memory) external view returns (uint16, bytes memory, KeyValue[] memory headers) {
        headers = new KeyValue[](1);
        headers[0] = KeyValue("Cache-Control", "evm-events");
        return (200, abi.encodePacked(mark), headers);
    }
}

contract Beacon {
    event Upgraded(address indexed implementation);

    address public implementation;

    function upgradeTo(address next) external {
        implementation = next;
        emit Upgraded(next);
    }
}

contract QuietBeacon {
    address public implementation;

    function point(address next) external {
        implementation = next;
    }
}

abstract contract Forwarder {
    function target() internal view virtual returns (address);

    fallback(bytes calldata data) external returns (bytes memory) {
        (bool ok, bytes memory answer) = target().delegatecall(data);
        require(ok);
        return answer;
    }
}

contract Proxy is Beacon, Forwarder {
    function target() internal view override returns (address) {
        return implementation;
    }
}

contract BeaconProxy is Forwarder {
    event BeaconUpgraded(address indexed beacon);

    uint256 private constant SLOT = uint256(keccak256("eip1967.proxy.beacon")) - 1;

    function useBeacon(address beacon) external {
        uint256 slot = SLOT;
        assembly {
            sstore(slot, beacon)
        }
        emit BeaconUpgraded(beacon);
    }

    function target() internal view override returns (address) {
        uint256 slot = SLOT;
        Beacon beacon;
        assembly {
            beacon := sload(slot)
        }
        return beacon.implementation();
    }
}
