// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Decimal, KeyValue, ResourceSite} from "./ResourceSite.sol";

/// A site in ERC-5219 mode whose every answer and event is up to the test.
contract Pages is ResourceSite {
    struct Page {
        uint256 status;
        bytes body;
        KeyValue[] headers;
    }

    /// By path with its query, or by path alone for any query.
    mapping(string => Page) private pages;

    function set(string memory key, uint256 status, bytes memory body, KeyValue[] memory headers) public {
        delete pages[key];
        pages[key].status = status;
        pages[key].body = body;
        for (uint256 i = 0; i < headers.length; i++) pages[key].headers.push(headers[i]);
    }

    function put(string memory key, uint256 status, bytes memory body, KeyValue[] memory headers) external {
        set(key, status, body, headers);
        announce(key);
    }

    function clear(string[] calldata paths) external {
        emit ClearPathCache(paths);
    }

    function request(string[] memory resource, KeyValue[] memory params)
        external
        view
        returns (uint256 status, bytes memory body, KeyValue[] memory headers)
    {
        string memory path = pathOf(resource);
        if (is_(path, "/revert")) revert("<b>no</b>\nway");
        if (is_(path, "/caller")) return (200, abi.encodePacked(msg.sender), headers);
        if (resource.length > 0 && is_(resource[0], "echo")) return (200, abi.encode(resource, params), headers);
        if (resource.length == 4 && is_(resource[0], "zeros")) return zeros(resource);
        string memory key = path;
        for (uint256 i = 0; i < params.length; i++) key = string.concat(key, i == 0 ? "?" : "&", params[i].key, "=", params[i].value);
        Page storage page = pages[key].status != 0 ? pages[key] : pages[path];
        if (page.status != 0) return (page.status, page.body, page.headers);
        headers = new KeyValue[](1);
        headers[0] = KeyValue("Cache-control", "evm-events");
        return (404, "", headers);
    }

    /// /zeros/SIZE/FIRST/LAST: chunks of SIZE zero bytes, numbered from FIRST to LAST.
    function zeros(string[] memory resource) private pure returns (uint256, bytes memory, KeyValue[] memory headers) {
        uint256 index = Decimal.parse(resource[2]);
        bool more = index < Decimal.parse(resource[3]);
        headers = new KeyValue[](more ? 2 : 1);
        headers[0] = KeyValue("Cache-control", "evm-events");
        resource[2] = Decimal.text(index + 1);
        if (more) headers[1] = KeyValue("web3-next-chunk", pathOf(resource));
        return (200, new bytes(Decimal.parse(resource[1])), headers);
    }

    function is_(string memory one, string memory other) private pure returns (bool) {
        return keccak256(bytes(one)) == keccak256(bytes(other));
    }
}

/// /KIND/PAGE answers with the page's value three times, in three chunks. The kinds "events" and "silent"
/// declare events, and only the first is announced.
contract Versions is ResourceSite {
    mapping(uint256 => uint256) public values;

    function write(uint256 page, uint256 value) external {
        values[page] = value;
        announce(string.concat("/events/", Decimal.text(page)));
    }

    function request(string[] memory resource, KeyValue[] memory params)
        external
        view
        returns (uint16, string memory, KeyValue[] memory headers)
    {
        uint256 chunk = params.length == 0 ? 0 : Decimal.parse(params[0].value);
        headers = new KeyValue[](chunk < 2 ? 2 : 1);
        headers[0] = KeyValue("Cache-Control", keccak256(bytes(resource[0])) == keccak256("blocks") ? "" : "evm-events");
        if (chunk < 2) headers[1] = KeyValue("web3-next-chunk", string.concat(pathOf(resource), "?chunk=", Decimal.text(chunk + 1)));
        return (200, string.concat(Decimal.text(values[Decimal.parse(resource[1])]), " "), headers);
    }
}
