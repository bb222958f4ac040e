// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Decimal} from "./ResourceSite.sol";

/// Auto mode: an ordinary contract that knows nothing of web3://.
contract Swatches {
    /// /swatch/200?mime.type=svg
    function swatch(uint256 hue) external pure returns (string memory svg) {
        svg = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 5 3">';
        for (uint256 i = 0; i < 5; i++) {
            string memory fill = string.concat("hsl(", Decimal.text(hue % 360), ",60%,", Decimal.text(25 + 14 * i), "%)");
            svg = string.concat(svg, '<rect x="', Decimal.text(i), '" width="1.01" height="3" fill="', fill, '"/>');
        }
        return string.concat(svg, "</svg>");
    }

    /// /sum/uint256[]![1,3,5]?returns=(uint256)
    function sum(uint256[] calldata numbers) external pure returns (uint256 total) {
        for (uint256 i = 0; i < numbers.length; i++) total += numbers[i];
    }
}
