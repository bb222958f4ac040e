// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Decimal, KeyValue, ResourceSite} from "./ResourceSite.sol";

/// A folder of files, served in chunks (ERC-7617), perhaps compressed (ERC-7618), and cached until they change (ERC-7774).
contract Website is ResourceSite {
    struct File {
        string contentType;
        string encoding;
        bytes[] chunks;
    }

    address private immutable owner = msg.sender;
    mapping(string path => File) private files;

    modifier changes(string calldata path) {
        require(msg.sender == owner, "only the owner can change this site");
        _;
        announce(path);
    }

    function put(string calldata path, string calldata contentType, string calldata encoding, bytes calldata firstChunk)
        external
        changes(path)
    {
        delete files[path];
        File storage file = files[path];
        file.contentType = contentType;
        file.encoding = encoding;
        file.chunks.push(firstChunk);
    }

    function append(string calldata path, bytes calldata chunk) external changes(path) {
        files[path].chunks.push(chunk);
    }

    function request(string[] memory resource, KeyValue[] memory params)
        external
        view
        returns (uint16 status, bytes memory body, KeyValue[] memory headers)
    {
        string memory path = pathOf(resource);
        File storage file = files[path];
        bool continues = params.length == 1 && keccak256(bytes(params[0].key)) == keccak256("chunk");
        uint256 index = continues ? Decimal.parse(params[0].value) : 0;
        bool found = index < file.chunks.length;
        bool encoded = found && bytes(file.encoding).length > 0;
        bool more = index + 1 < file.chunks.length;

        headers = new KeyValue[](2 + (encoded ? 1 : 0) + (more ? 1 : 0));
        headers[0] = KeyValue("Cache-Control", "evm-events");
        headers[1] = KeyValue("Content-Type", found ? file.contentType : "text/plain");
        if (encoded) headers[2] = KeyValue("Content-Encoding", file.encoding);
        if (more) {
            headers[headers.length - 1] = KeyValue("web3-next-chunk", string.concat(path, "?chunk=", Decimal.text(index + 1)));
        }
        if (!found) return (404, "No such file.\n", headers);
        return (200, file.chunks[index], headers);
    }
}
