// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// Appends chunks that it makes up to a WTTP file, so that a large one needs no calldata. It must be an admin of the site.
contract Filler {
    struct Head {
        string path;
        uint256 ifModifiedSince;
        bytes32 ifNoneMatch;
    }

    struct Chunk {
        bytes data;
        uint256 index;
        address publisher;
    }

    struct Patch {
        Head head;
        Chunk[] chunks;
    }

    /// Chunk i is `size` bytes: the hash of the path and i, over and over.
    function fill(address site, string calldata path, uint256 from, uint256 count, uint256 size) external {
        Chunk[] memory chunks = new Chunk[](count);
        for (uint256 i = 0; i < count; i++) {
            bytes memory data = new bytes(size);
            bytes32 word = keccak256(abi.encodePacked(path, from + i));
            assembly {
                for { let at := 0 } lt(at, size) { at := add(at, 32) } { mstore(add(add(data, 32), at), word) }
            }
            chunks[i] = Chunk(data, from + i, address(0));
        }
        (bool ok,) = site.call(abi.encodeWithSignature("PATCH(((string,uint256,bytes32),(bytes,uint256,address)[]))", Patch(Head(path, 0, 0), chunks)));
        require(ok);
    }
}
