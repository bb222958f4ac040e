// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// An ordinary contract, with no resolveMode().
contract Plain {
    uint256 public count;

    function increment() external {
        count++;
    }

    function context() external payable returns (address, uint256, uint256) {
        return (msg.sender, msg.value, block.number);
    }

    function say(string calldata text) external pure returns (string memory) {
        return text;
    }

    function mixed() external pure returns (uint256, int256, bool, address, bytes4, bytes memory, string memory) {
        return (0, 255, true, 0xCa300B47C9E75a2A3a0bd3295137341E809B504E, 0x01020304, hex"00ff", unicode"é\"");
    }

    function small() external pure returns (uint8, int256) {
        return (7, -1);
    }

    function label(string[] calldata names, uint64[2][] calldata pairs) external pure returns (string memory, uint256) {
        return (names[names.length - 1], pairs[pairs.length - 1][1]);
    }
}

/// Announces its changes with an event that no bundled protocol knows.
contract Counter {
    event Counted(uint256 slot);

    uint256 private total;

    function count() external {
        total++;
        emit Counted(0);
    }
}

/// Declares a mode, and answers every other call with its calldata.
contract Mirror {
    bytes32 public immutable resolveMode;

    constructor(bytes32 mode) {
        resolveMode = mode;
    }

    fallback(bytes calldata data) external returns (bytes memory) {
        return abi.encode(data);
    }
}

/// Returns exactly what it was given for a calldata, and reverts for any other.
contract Canned {
    mapping(bytes => bytes) private answers;
    mapping(bytes => bool) private known;

    function can(bytes calldata question, bytes calldata answer) external {
        (answers[question], known[question]) = (answer, true);
    }

    fallback(bytes calldata data) external returns (bytes memory) {
        require(known[data]);
        return answers[data];
    }
}

/// Reverts with the same data, whatever it is asked.
contract Refuser {
    bytes private refusal;

    constructor(bytes memory refusal_) {
        refusal = refusal_;
    }

    fallback() external {
        bytes memory data = refusal;
        assembly {
            revert(add(data, 32), mload(data))
        }
    }
}

/// Uses all the gas that it is given.
contract Burner {
    function burn() external pure {
        assembly {
            mstore(0xffffffff, 1)
        }
    }
}
