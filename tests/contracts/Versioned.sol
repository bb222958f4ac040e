// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Decimal, KeyValue, ResourceSite} from "./ResourceSite.sol";

interface Plugin {
    /// A status of zero leaves the request to the next plugin.
    function answer(uint256 version, string memory path, string[] memory resource, KeyValue[] memory params)
        external
        view
        returns (uint256 status, bytes memory body, KeyValue[] memory headers);
}

/// A site with OCWebsite's habits: versions, and plugins that are asked in turn and clear paths through the site.
contract VersionedSite is ResourceSite {
    Plugin[] private plugins;
    uint256 private live;

    constructor(Plugin[] memory inOrder) {
        plugins = inOrder;
    }

    function setLive(uint256 version) external {
        live = version;
        announce("*");
    }

    function clear(uint256 version, string memory path) external {
        if (version == live) announce(path);
    }

    function request(string[] memory resource, KeyValue[] memory params)
        external
        view
        returns (uint256 status, bytes memory body, KeyValue[] memory headers)
    {
        for (uint256 i = 0; i < plugins.length; i++) {
            (status, body, headers) = plugins[i].answer(live, pathOf(resource), resource, params);
            if (status != 0) return (status, body, headers);
        }
        headers = new KeyValue[](1);
        headers[0] = KeyValue("Cache-control", "evm-events");
        return (404, "", headers);
    }
}

/// Files in chunks. A new file emits nothing, the ETag is unquoted and outlives an append, and no path is escaped.
contract FilesPlugin is Plugin {
    struct File {
        string encoding;
        bytes[] chunks;
    }

    mapping(address => mapping(uint256 => mapping(string => File))) private files;

    function upload(address site, uint256 version, string memory path, string memory encoding, bytes memory chunk) external {
        files[site][version][path].encoding = encoding;
        files[site][version][path].chunks.push(chunk);
    }

    function append(address site, uint256 version, string memory path, bytes memory chunk) external {
        files[site][version][path].chunks.push(chunk);
        VersionedSite(site).clear(version, path);
    }

    function rename(address site, uint256 version, string memory from, string memory to) external {
        files[site][version][to] = files[site][version][from];
        delete files[site][version][from];
        VersionedSite(site).clear(version, from);
    }

    function answer(uint256 version, string memory path, string[] memory, KeyValue[] memory params)
        external
        view
        returns (uint256, bytes memory, KeyValue[] memory headers)
    {
        File storage file = files[msg.sender][version][path];
        if (file.chunks.length == 0) return (0, "", headers);
        uint256 index = params.length > 0 && keccak256(bytes(params[0].key)) == keccak256("chunk") ? Decimal.parse(params[0].value) : 0;
        headers = new KeyValue[](index + 1 < file.chunks.length ? 5 : 4);
        headers[0] = KeyValue("Content-type", "text/plain");
        headers[1] = KeyValue("Cache-control", "evm-events");
        headers[2] = KeyValue("ETag", "0");
        headers[3] = KeyValue("Content-Encoding", file.encoding);
        if (headers.length == 5) headers[4] = KeyValue("web3-next-chunk", string.concat(path, "?chunk=", Decimal.text(index + 1)));
        return (200, file.chunks[index], headers);
    }
}

/// Serves another site under /far, and says that that site's events clear it.
contract ProxyPlugin is Plugin {
    VersionedSite private far;
    string private farInHex;

    function point(VersionedSite site, string memory inHex) external {
        (far, farInHex) = (site, inHex);
    }

    function answer(uint256, string memory, string[] memory resource, KeyValue[] memory params)
        external
        view
        returns (uint256 status, bytes memory body, KeyValue[] memory headers)
    {
        if (resource.length != 2 || keccak256(bytes(resource[0])) != keccak256("far")) return (0, "", headers);
        string[] memory rest = new string[](1);
        rest[0] = resource[1];
        (status, body, headers) = far.request(rest, params);
        if (status != 200) return (status, body, headers);
        headers[1].value = string.concat('evm-events="', farInHex, "/", rest[0], '"');
        if (headers.length == 5) headers[4].value = string.concat("/far", headers[4].value);
    }
}
