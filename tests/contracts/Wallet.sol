// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// A contract account. What it does is hidden from anyone who reads only a block's transactions.
contract Wallet {
    event RoyaltiesPaid(bytes32 indexed dataPointAddress, address indexed payer, uint256 amount);

    address private immutable signer = msg.sender;

    function run(address target, bytes calldata data) external {
        (bool ok,) = target.call(data);
        require(ok);
    }

    /// The registry's event, from something that is not the registry.
    function forge(bytes32 point) external {
        emit RoyaltiesPaid(point, msg.sender, 1 ether);
    }

    /// ERC-1271.
    function isValidSignature(bytes32 hash, bytes calldata signature) external view returns (bytes4) {
        address found = ecrecover(hash, uint8(signature[64]), bytes32(signature[0:32]), bytes32(signature[32:64]));
        return found == signer ? this.isValidSignature.selector : bytes4(0);
    }
}

/// A wallet whose address is known before it exists.
contract LateWallet {
    address private immutable signer;

    constructor(address signer_) {
        signer = signer_;
    }

    function isValidSignature(bytes32 hash, bytes calldata signature) external view returns (bytes4) {
        address found = ecrecover(hash, uint8(signature[64]), bytes32(signature[0:32]), bytes32(signature[32:64]));
        return found == signer ? this.isValidSignature.selector : bytes4(0);
    }
}

contract WalletFactory {
    function make(address signer) external returns (address) {
        return address(new LateWallet{salt: 0}(signer));
    }
}
