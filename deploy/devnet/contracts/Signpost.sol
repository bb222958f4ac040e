// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Decimal} from "./ResourceSite.sol";

/// Manual mode: the calldata is the path. It says nothing about caching, so it is read once in each block.
contract Signpost {
    function resolveMode() external pure returns (bytes32) {
        return "manual";
    }

    fallback(bytes calldata path) external returns (bytes memory) {
        return abi.encode(
            string.concat(
                '<!doctype html><meta charset="utf-8"><title>Signpost</title>',
                '<body style="font:1.2rem/1.6 system-ui;max-width:36rem;margin:15vh auto;padding:0 1rem">',
                "<h1>Block ",
                Decimal.text(block.number),
                "</h1><p>The contract wrote this page just now, for a path of length ",
                Decimal.text(path.length),
                '. Try <a href="a-longer-path">a longer one</a>.'
            )
        );
    }
}
