// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {TW3Site} from "./TW3Site.sol";

/// The published TW3Site is abstract. This adds nothing to it.
contract OldSite is TW3Site("name", "description", "tags") {}
