// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

/// A static website in releases, served by ERC-5219, 6944, 7617, 7618 and 7774. It holds no money and cannot be upgraded.
/// It has not been audited.
///
/// All that a release has is in *packs*: contracts that this one creates, whose code is a STOP and then *pieces*, each after its
/// length in two bytes. A *ref* names some bytes of a pack: its number from 1 in three bytes, an offset in two, a length in two.
/// A release is a binary trie by the hash of each path, which shares what has not changed with the releases before it.
///
///   branch   0xff, the bit to test (1), the ref for a zero, the ref for a one
///   leaf     its key's length (2), its key, the ref of its kind, the refs of its body's pieces in order
///   kind     its media type's length (1), its media type, its content encoding
///   rule     status (2), flags (1), the source's length (2), the length of the target up to any :splat (2), those two, the rest
///
/// A file's key is its path. The leaf with the key "rules" has a piece for each rule of `_redirects`.
contract LintelSite {
    struct KeyValue {
        string key;
        string value;
    }

    /// `previous` was live when this one was published. `time`, `files` and `size` are the publisher's word: a contract that can
    /// read its block's time is harder for gateways to cache.
    struct Release {
        uint56 root;
        uint24 previous;
        uint40 time;
        uint24 files;
        uint48 size;
        uint64 tag;
    }

    event ClearPathCache(string[] paths);
    event OwnershipTransferStarted(address indexed previousOwner, address indexed newOwner);
    event OwnershipTransferred(address indexed previousOwner, address indexed newOwner);
    event PublishersChanged(address[] publishers);

    uint256 private constant REF = 7;
    uint256 private constant CHUNK = 16 * REF;
    uint256 private constant LONGEST_PATH = 2048;
    uint256 private constant ANY_ENDING = 1;
    uint256 private constant HAS_SPLAT = 2;
    bytes32 private constant DIGITS = "0123456789ABCDEF";
    bytes private constant MORE = "/.lintel/";

    address public owner = msg.sender;
    address public pendingOwner;
    address[] private _publishers;

    /// A hash of all packs in order. A write names the one that it expects, since its refs are to packs by their numbers.
    bytes20 private _tip;
    uint24 private _packs;
    uint24 private _releases;
    uint24 private _live;
    mapping(uint256 number => Release) public release;

    modifier onlyOwner() {
        require(msg.sender == owner, "only the owner may");
        _;
    }

    modifier onlyPublisher() {
        bool may = msg.sender == owner;
        for (uint256 i; !may && i < _publishers.length; i++) may = msg.sender == _publishers[i];
        require(may, "only a publisher may");
        _;
    }

    /// The zero address takes an offer back.
    function transferOwnership(address to) external onlyOwner {
        pendingOwner = to;
        emit OwnershipTransferStarted(owner, to);
    }

    /// The old owner's publishers lose their right too.
    function acceptOwnership() external {
        require(msg.sender == pendingOwner, "the site was not offered to you");
        emit OwnershipTransferred(owner, msg.sender);
        owner = msg.sender;
        delete pendingOwner;
        delete _publishers;
    }

    function setPublishers(address[] calldata accounts) external onlyOwner {
        require(accounts.length <= 16, "at most 16 publishers");
        _publishers = accounts;
        emit PublishersChanged(accounts);
    }

    /// Adds packs, each without its STOP. Nothing that is served changes.
    function store(bytes20 tip, bytes[] calldata packs) public onlyPublisher {
        require(tip == _tip, "another write came first");
        for (uint256 i; i < packs.length; i++) {
            tip = bytes20(keccak256(abi.encodePacked(tip, keccak256(packs[i]))));
            // PUSH2 size, DUP1, PUSH1 12, PUSH1 0, CODECOPY, PUSH1 0, RETURN, and then what it returns.
            bytes memory code = abi.encodePacked(hex"61", uint16(packs[i].length + 1), hex"80600c6000396000f300", packs[i]);
            address pack;
            assembly ("memory-safe") {
                pack := create(0, add(code, 32), mload(code))
            }
            require(pack.code.length == packs[i].length + 1, "a pack could not be stored");
        }
        _tip = tip;
        _packs += uint24(packs.length);
    }

    /// Adds the last packs of a release, and makes it live.
    function publish(bytes20 tip, bytes[] calldata packs, uint56 root, uint40 time, uint24 files, uint48 size) external {
        store(tip, packs);
        uint64 tag = uint64(bytes8(keccak256(abi.encodePacked(_tip, root))));
        release[++_releases] = Release(root, _live, time, files, size, tag);
        activate(_releases);
    }

    function activate(uint24 number) public onlyPublisher {
        require(number > 0 && number <= _releases, "no such release");
        _live = number;
        string[] memory paths = new string[](1);
        paths[0] = "*";
        emit ClearPathCache(paths);
    }

    function status()
        external
        view
        returns (bytes20 tip, uint24 packs, uint24 releases, uint24 live, address, address, address[] memory)
    {
        return (_tip, _packs, _releases, _live, owner, pendingOwner, _publishers);
    }

    /// For each piece of a pack, 30 bytes of its hash and then its length. With these a publisher never sends a piece twice.
    function piecesOf(uint24 pack) external view returns (bytes memory list) {
        bytes memory code = addressOf(pack).code;
        assembly ("memory-safe") {
            list := mload(0x40)
            let out := add(list, 32)
            let end := add(add(code, 32), mload(code))
            for { let at := add(code, 33) } lt(at, end) { out := add(out, 32) } {
                let length := shr(240, mload(at))
                mstore(out, or(and(keccak256(add(at, 2), length), not(0xffff)), length))
                at := add(at, add(2, length))
            }
            mstore(list, sub(out, add(list, 32)))
            mstore(0x40, out)
        }
    }

    function resolveMode() external pure returns (bytes32) {
        return "5219";
    }

    function request(string[] calldata resource, KeyValue[] calldata)
        external
        view
        returns (uint16, bytes memory, KeyValue[] memory)
    {
        bytes memory path;
        for (uint256 i; i < resource.length; i++) {
            if (path.length + bytes(resource[i]).length > LONGEST_PATH) return plain(414, "The path is too long.\n");
            if (bytes(resource[i]).length > 0) path = bytes.concat(path, "/", segmentOf(resource[i]));
        }
        if (path.length == MORE.length + 2 * REF && startsWith(path, MORE)) {
            return serve(200, "application/octet-stream", "", parseHex(path, MORE.length));
        }
        uint256 leaf = fileAt(path);
        return leaf != 0 ? file(200, leaf) : missing(path);
    }

    function missing(bytes memory path) private view returns (uint16, bytes memory, KeyValue[] memory) {
        (uint16 code, bytes memory target) = ruleFor(path);
        if (code == 301 || code == 302) return (code, "", headers("text/plain", "Location", target, 0));
        if (target.length > 0 && target[target.length - 1] == "/") target = slice(target, 0, target.length - 1);
        uint256 leaf = code == 0 ? 0 : fileAt(target);
        if (leaf != 0) return file(code, leaf);
        leaf = find("/404.html");
        return leaf != 0 ? file(404, leaf) : plain(404, "Not found.\n");
    }

    /// The status and the target of the first rule that matches, or zero.
    function ruleFor(bytes memory path) private view returns (uint16, bytes memory) {
        uint256 rules = find("rules");
        bytes memory directory = bytes.concat(path, "/");
        for (uint256 at = REF; at < uint16(rules); at += REF) {
            uint256 rule = numberIn(rules, at, REF);
            uint256 head = numberIn(rule, 0, 7);
            uint256 flags = uint8(head >> 32);
            bytes memory source = read(part(rule, 7, uint16(head >> 16)));
            if (flags & ANY_ENDING != 0 ? startsWith(directory, source) : keccak256(path) == keccak256(source)) {
                uint16 code = uint16(head >> 40);
                bytes memory splat;
                if (flags & HAS_SPLAT != 0 && path.length > source.length) splat = slice(path, source.length, path.length);
                bytes memory start = read(part(rule, 7 + source.length, uint16(head)));
                bytes memory end = read(rest(rule, 7 + source.length + start.length));
                return (code, bytes.concat(start, code / 100 == 3 ? escape(splat) : splat, end));
            }
        }
        return (0, "");
    }

    function fileAt(bytes memory path) private view returns (uint256 leaf) {
        leaf = find(path);
        if (leaf == 0) leaf = find(bytes.concat(path, "/index.html"));
        if (leaf == 0 && path.length > 0) leaf = find(bytes.concat(path, ".html"));
    }

    /// The ref of what follows the key in its leaf, or zero.
    function find(bytes memory key) private view returns (uint256) {
        uint256 node = release[_live].root;
        if (node == 0) return 0;
        bytes32 hash = keccak256(key);
        uint256 head = numberIn(node, 0, 2);
        while (head >> 8 == 0xff) {
            node = numberIn(node, 2 + REF * ((uint256(hash) >> (255 - uint8(head))) & 1), REF);
            head = numberIn(node, 0, 2);
        }
        return keccak256(read(part(node, 2, head))) == hash ? rest(node, 2 + head) : 0;
    }

    function file(uint16 code, uint256 leaf) private view returns (uint16, bytes memory, KeyValue[] memory) {
        uint256 kind = numberIn(leaf, 0, REF);
        uint256 length = numberIn(kind, 0, 1);
        return serve(code, read(part(kind, 1, length)), read(rest(kind, 1 + length)), rest(leaf, REF));
    }

    /// The link to the next chunk names the rest of the list, so a reader that a release overtakes still gets one whole file.
    function serve(uint16 code, bytes memory mediaType, bytes memory encoding, uint256 list)
        private
        view
        returns (uint16, bytes memory body, KeyValue[] memory)
    {
        uint256[] memory pieces = new uint256[]((uint16(list) < CHUNK ? uint16(list) : CHUNK) / REF);
        uint256 size;
        for (uint256 i; i < pieces.length; i++) size += uint16(pieces[i] = numberIn(list, i * REF, REF));
        body = new bytes(size);
        size = 0;
        for (uint256 i; i < pieces.length; i++) size += copy(pieces[i], body, size);
        return (code, body, headers(mediaType, "Content-Encoding", encoding, uint16(list) > CHUNK ? rest(list, CHUNK) : 0));
    }

    function plain(uint16 code, bytes memory text) private view returns (uint16, bytes memory, KeyValue[] memory) {
        return (code, text, headers("text/plain", "", "", 0));
    }

    /// With one more header if `value` is not empty, and the link to the `next` chunk if there is one.
    function headers(bytes memory mediaType, string memory name, bytes memory value, uint256 next)
        private
        view
        returns (KeyValue[] memory all)
    {
        all = new KeyValue[](3 + (value.length > 0 ? 1 : 0) + (next != 0 ? 1 : 0));
        all[0] = KeyValue("Cache-Control", "evm-events");
        all[1] = KeyValue("ETag", string(bytes.concat('"', toHex(release[_live].tag, 8), '"')));
        all[2] = KeyValue("Content-Type", string(mediaType));
        if (value.length > 0) all[3] = KeyValue(name, string(value));
        if (next != 0) all[all.length - 1] = KeyValue("web3-next-chunk", string(bytes.concat(MORE, toHex(next, REF))));
    }

    function numberIn(uint256 ref, uint256 at, uint256 length) private view returns (uint256 value) {
        address pack = addressOf(uint24(ref >> 32));
        assembly ("memory-safe") {
            extcodecopy(pack, 0, add(and(shr(16, ref), 0xffff), at), 32)
            value := shr(sub(256, mul(8, length)), mload(0))
        }
    }

    function read(uint256 ref) private view returns (bytes memory data) {
        data = new bytes(uint16(ref));
        copy(ref, data, 0);
    }

    function copy(uint256 ref, bytes memory into, uint256 at) private view returns (uint256 length) {
        address pack = addressOf(uint24(ref >> 32));
        length = uint16(ref);
        assembly ("memory-safe") {
            extcodecopy(pack, add(add(into, 32), at), and(shr(16, ref), 0xffff), length)
        }
    }

    /// A pack's number is the nonce that made it, and its address the hash of the RLP of this contract and that nonce.
    function addressOf(uint24 pack) private view returns (address at) {
        assembly ("memory-safe") {
            let nonce := and(pack, 0xffffff)
            let size := 1
            if gt(nonce, 0x7f) {
                size := add(2, add(gt(nonce, 0xff), gt(nonce, 0xffff)))
                nonce := or(nonce, shl(mul(8, sub(size, 1)), add(0x7f, size)))
            }
            mstore(0, or(shl(mul(8, size), or(shl(160, or(shl(8, add(0xd5, size)), 0x94)), address())), nonce))
            at := and(keccak256(sub(10, size), add(22, size)), 0xffffffffffffffffffffffffffffffffffffffff)
        }
    }

    function part(uint256 ref, uint256 at, uint256 length) private pure returns (uint256) {
        return (((ref >> 16) + at) << 16) | length;
    }

    function rest(uint256 ref, uint256 at) private pure returns (uint256) {
        return part(ref, at, uint16(ref) - at);
    }

    /// A slash within a segment becomes a zero, which no file's name has, so that a :splat cannot begin another host's URL.
    function segmentOf(string calldata written) private pure returns (bytes memory segment) {
        segment = bytes(written);
        for (uint256 i; i < segment.length; i++) if (segment[i] == "/") segment[i] = 0;
    }

    /// Percent-encodes all but letters, digits and - . / _ ~
    function escape(bytes memory text) private pure returns (bytes memory out) {
        out = new bytes(3 * text.length);
        assembly ("memory-safe") {
            let to := add(out, 32)
            for { let i := 0 } lt(i, mload(text)) { i := add(i, 1) } {
                let c := byte(0, mload(add(add(text, 32), i)))
                mstore8(to, c)
                if iszero(and(shr(c, 0x47fffffe87fffffe03ffe00000000000), 1)) {
                    if iszero(c) { c := 0x2f }
                    mstore8(to, 0x25)
                    mstore8(add(to, 1), byte(shr(4, c), DIGITS))
                    to := add(to, 2)
                    mstore8(to, byte(and(c, 15), DIGITS))
                }
                to := add(to, 1)
            }
            mstore(out, sub(to, add(out, 32)))
        }
    }

    function toHex(uint256 number, uint256 size) private pure returns (bytes memory digits) {
        digits = new bytes(2 * size);
        for (uint256 i = digits.length; i > 0; number >>= 4) digits[--i] = DIGITS[number & 15];
    }

    function parseHex(bytes memory text, uint256 at) private pure returns (uint256 number) {
        for (; at < text.length; at++) number = (number << 4) | ((uint256(uint8(text[at])) + (text[at] > "9" ? 9 : 0)) & 15);
    }

    function slice(bytes memory text, uint256 from, uint256 to) private pure returns (bytes memory out) {
        out = new bytes(to - from);
        for (uint256 i; i < out.length; i++) out[i] = text[from + i];
    }

    function startsWith(bytes memory text, bytes memory start) private pure returns (bool) {
        bytes32 hash;
        assembly ("memory-safe") {
            hash := keccak256(add(text, 32), mload(start))
        }
        return text.length >= start.length && hash == keccak256(start);
    }
}
