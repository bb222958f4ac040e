// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// Many registrations in one transaction.
contract Crowd {
    /// Point i belongs to the address i. The first time makes it, and each later time pays for it.
    function register(address registry, uint256 first, uint256 count) external payable {
        for (uint256 i = first; i < first + count; i++) {
            (bool ok,) = registry.call{value: msg.value / count}(
                abi.encodeWithSignature("registerDataPoint(bytes,address)", abi.encode(i), address(uint160(i)))
            );
            require(ok);
        }
    }
}
