// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {KeyValue, ResourceSite} from "./ResourceSite.sol";

contract Tally {
    uint256 public count;

    function increment() external {
        count++;
    }
}

/// Has no events. Each function reads one kind of state that is not its own.
contract Gauge {
    function countOf(Tally other) external view returns (uint256) {
        return other.count();
    }

    function sizeOf(address account) external view returns (uint256) {
        return account.code.length;
    }

    function digitOf(Digit other) external view returns (uint256) {
        return other.digit();
    }
}

contract Scales {
    function balanceOf(address account) external view returns (uint256) {
        return account.balance;
    }

    function mine() external view returns (uint256) {
        return msg.sender.balance;
    }
}

contract Digit {
    uint256 public immutable digit;

    constructor(uint256 digit_) {
        digit = digit_;
    }
}

/// Depends on its block, and is the same for a million of them.
contract Calendar {
    function digit() external view returns (uint256) {
        return block.number / 1_000_000;
    }
}

/// Reads the time in one function of two.
contract Almanac {
    function motto() external pure returns (string memory) {
        return "Early to bed";
    }

    function century() external view returns (string memory) {
        return block.timestamp > 946_684_800 ? "21st" : "20th";
    }
}

/// Reads the block only in a contract that it makes.
contract CalendarMaker {
    function digit() external returns (uint256) {
        return new Calendar().digit();
    }
}

/// Keeps the texts of all sites, as OCWebsite's plugins do, and tells no one of a change.
contract SharedTexts {
    mapping(address => mapping(string => string)) public texts;

    function write(address site, string calldata name, string calldata text) external {
        texts[site][name] = text;
    }
}

/// Declares events for every page, and fails to announce in each of OCWebsite's ways.
contract Forgetful is ResourceSite {
    SharedTexts private immutable shared;
    string private variable;
    ResourceSite private proxied;

    constructor(SharedTexts shared_) {
        shared = shared_;
    }

    function setVariable(string calldata value) external {
        variable = value;
        announce("/variables");
    }

    function removeVariable() external {
        delete variable;
    }

    function proxyTo(ResourceSite source) external {
        proxied = source;
    }

    function request(string[] memory resource, KeyValue[] memory params)
        external
        view
        returns (uint256, bytes memory body, KeyValue[] memory headers)
    {
        headers = new KeyValue[](1);
        headers[0] = KeyValue("Cache-control", "evm-events");
        bytes32 path = keccak256(bytes(pathOf(resource)));
        if (path == keccak256("/variables")) return (200, bytes(string.concat("{", variable, "}")), headers);
        if (path != keccak256("/proxied")) return (200, bytes(shared.texts(address(this), resource[0])), headers);
        if (address(proxied) == address(0)) return (404, "unmapped", headers);
        (, body,) = Forgetful(address(proxied)).request(resource, params);
        return (200, body, headers);
    }
}

/// Serves another site's pages from an address of its own, at which that site's events do not arrive.
contract Viewer is ResourceSite {
    Forgetful private immutable site;

    constructor(Forgetful site_) {
        site = site_;
    }

    function request(string[] memory resource, KeyValue[] memory params) external view returns (uint256, bytes memory, KeyValue[] memory) {
        return site.request(resource, params);
    }
}
