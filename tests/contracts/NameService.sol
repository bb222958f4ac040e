// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

// The read side of ENS and W3NS, written from ERC-137, ENSIP-10, ERC-3668 and the Universal Resolver's interface.

error OffchainLookup(address sender, string[] urls, bytes callData, bytes4 callbackFunction, bytes extraData);

/// A registry that can also be the resolver of its names.
contract Registry {
    mapping(bytes32 => address) public resolver;
    mapping(bytes32 => address) public addr;
    mapping(bytes32 => address) public webHandler;
    mapping(bytes32 => mapping(string => string)) public text;
    mapping(bytes32 => bytes) public contenthash;

    function setContenthash(bytes32 node, bytes calldata record) external {
        resolver[node] = address(this);
        contenthash[node] = record;
    }

    function setResolver(bytes32 node, address to) external {
        resolver[node] = to;
    }

    function register(bytes32 node, address account, string calldata contentContract, address handler) external {
        resolver[node] = address(this);
        addr[node] = account;
        text[node]["contentcontract"] = contentContract;
        webHandler[node] = handler;
    }
}

abstract contract Extended {
    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == 0x9061b923;
    }
}

/// Gives one address for every name under it whose first label is "www", and has no text records.
contract WildcardResolver is Extended {
    address private immutable site;

    constructor(address site_) {
        site = site_;
    }

    function resolve(bytes calldata name, bytes calldata data) external view returns (bytes memory) {
        require(bytes4(data) == bytes4(keccak256("addr(bytes32)")));
        return abi.encode(bytes4(name) == "\x03www" ? site : address(0));
    }
}

/// Sends every question to its gateways.
contract OffchainResolver is Extended {
    string[] private gateways;

    constructor(string[] memory gateways_) {
        gateways = gateways_;
    }

    function resolve(bytes calldata, bytes calldata data) external view returns (bytes memory) {
        revert OffchainLookup(address(this), gateways, data, this.answered.selector, "extra");
    }

    function answered(bytes calldata response, bytes calldata extra) external pure returns (bytes memory) {
        require(keccak256(extra) == keccak256("extra"));
        return response;
    }
}

/// Knows no name itself: like the real one with an off-chain name, it wraps the lookup for a batch gateway.
contract BatchingUniversalResolver {
    struct Query {
        address sender;
        string[] urls;
        bytes data;
    }

    string[] private gateways;
    uint256 private nested;

    /// A resolver that batches its own lookups gives a batch inside the batch.
    function nest(uint256 levels) external {
        nested = levels;
    }

    function addGateway(string calldata url) external {
        gateways.push(url);
    }

    function resolve(bytes calldata, bytes calldata data) external view returns (bytes memory, address) {
        Query[] memory queries = new Query[](1);
        string[] memory urls = new string[](1);
        urls[0] = "x-batch-gateway:true";
        bytes memory batch = data;
        for (uint256 i = 0; i <= nested; i++) {
            queries[0] = Query(address(0xbeef), i == 0 ? gateways : urls, batch);
            batch = abi.encodeWithSignature("query((address,string[],bytes)[])", queries);
        }
        revert OffchainLookup(address(this), urls, batch, this.answered.selector, "");
    }

    function answered(bytes calldata response, bytes calldata) external view returns (bytes memory, address) {
        bytes memory answer = response;
        for (uint256 i = 0; i <= nested; i++) {
            (bool[] memory failures, bytes[] memory responses) = abi.decode(answer, (bool[], bytes[]));
            require(!failures[0]);
            answer = responses[0];
        }
        return (answer, address(0xbeef));
    }
}
