// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

struct KeyValue {
    string key;
    string value;
}

/// What every site in ERC-5219 mode has.
abstract contract ResourceSite {
    /// ERC-7774: tells gateways that these paths have changed.
    event ClearPathCache(string[] paths);

    function resolveMode() external pure returns (bytes32) {
        return "5219";
    }

    function pathOf(string[] memory resource) internal pure returns (string memory path) {
        if (resource.length == 0) return "/";
        for (uint256 i = 0; i < resource.length; i++) path = string.concat(path, "/", resource[i]);
    }

    function announce(string memory path) internal {
        string[] memory paths = new string[](1);
        paths[0] = path;
        emit ClearPathCache(paths);
    }
}

library Decimal {
    function text(uint256 number) internal pure returns (string memory) {
        string memory last = string(abi.encodePacked(uint8(48 + (number % 10))));
        return number < 10 ? last : string.concat(text(number / 10), last);
    }

    function parse(string memory digits) internal pure returns (uint256 number) {
        for (uint256 i = 0; i < bytes(digits).length; i++) number = number * 10 + uint8(bytes(digits)[i]) - 48;
    }
}
