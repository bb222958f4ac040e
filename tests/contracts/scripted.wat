;; A web4 app whose answers are in its storage, under each path. Once it has been given preloads, it looks under the
;; path with a + after it first. A stored "=" answers with the request itself, and a stored "!" panics.
(module
  (import "env" "input" (func $input (param i64)))
  (import "env" "register_len" (func $register_len (param i64) (result i64)))
  (import "env" "read_register" (func $read_register (param i64 i64)))
  (import "env" "storage_read" (func $storage_read (param i64 i64 i64) (result i64)))
  (import "env" "value_return" (func $value_return (param i64 i64)))
  (import "env" "panic_utf8" (func $panic_utf8 (param i64 i64)))
  (memory 256)
  (data (i32.const 0) "\"path\":\"")
  (data (i32.const 8) "\"preload")
  (data (i32.const 16) "{\"status\":404}")
  (data (i32.const 32) "<b>MethodResolveError(MethodNotFound)</b>")
  (data (i32.const 80) "\"hello\"")
  (data (i32.const 128) "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/")
  (data (i32.const 0x400000) "{\"contentType\":\"application/json\",\"cacheControl\":\"public, max-age=600\",\"body\":\"")
  (global $KEY i32 (i32.const 0x400))
  (global $STORED i32 (i32.const 0x10000))
  (global $INPUT i32 (i32.const 0x100000))
  (global $ECHO i32 (i32.const 0x400000))

  ;; Copies register 0 to an address, and gives its length.
  (func $take (param $to i32) (result i32)
    (call $read_register (i64.const 0) (i64.extend_i32_u (local.get $to)))
    (i32.wrap_i64 (call $register_len (i64.const 0))))

  (func $give (param $from i32) (param $length i32)
    (call $value_return (i64.extend_i32_u (local.get $length)) (i64.extend_i32_u (local.get $from))))

  (func $stored (param $length i32) (result i32)
    (i32.wrap_i64 (call $storage_read (i64.extend_i32_u (local.get $length)) (i64.extend_i32_u (global.get $KEY)) (i64.const 0))))

  ;; Where the input has the eight bytes that are at an address, or 0.
  (func $find (param $word i32) (result i32)
    (local $at i32)
    (local.set $at (global.get $INPUT))
    (loop $next
      (if (i64.eq (i64.load (local.get $at)) (i64.load (local.get $word))) (then (return (local.get $at))))
      (br_if $next (i32.load8_u (local.tee $at (i32.add (local.get $at) (i32.const 1))))))
    (i32.const 0))

  ;; The input in base64, which spaces have filled up to a multiple of three bytes.
  (func $echo_page (param $length i32)
    (local $from i32) (local $to i32) (local $bits i32) (local $shift i32)
    (local.set $from (global.get $INPUT))
    (local.set $to (i32.add (global.get $ECHO) (i32.const 79)))
    (i32.store16 (i32.add (local.get $from) (local.get $length)) (i32.const 0x2020))
    (loop $group
      (local.set $bits (i32.or (i32.or
        (i32.shl (i32.load8_u (local.get $from)) (i32.const 16))
        (i32.shl (i32.load8_u offset=1 (local.get $from)) (i32.const 8)))
        (i32.load8_u offset=2 (local.get $from))))
      (local.set $shift (i32.const 18))
      (loop $digit
        (i32.store8 (local.get $to) (i32.load8_u offset=128 (i32.and (i32.shr_u (local.get $bits) (local.get $shift)) (i32.const 63))))
        (local.set $to (i32.add (local.get $to) (i32.const 1)))
        (br_if $digit (i32.ge_s (local.tee $shift (i32.sub (local.get $shift) (i32.const 6))) (i32.const 0))))
      (local.set $from (i32.add (local.get $from) (i32.const 3)))
      (br_if $group (i32.lt_u (local.get $from) (i32.add (global.get $INPUT) (local.get $length)))))
    (i32.store16 (local.get $to) (i32.const 0x7d22))
    (call $give (global.get $ECHO) (i32.add (i32.sub (local.get $to) (global.get $ECHO)) (i32.const 2))))

  (func (export "web4_get")
    (local $length i32) (local $path i32) (local $size i32) (local $found i32)
    (call $input (i64.const 0))
    (local.set $length (call $take (global.get $INPUT)))
    (local.set $path (i32.add (call $find (i32.const 0)) (i32.const 8)))
    (loop $copy
      (i32.store8 (i32.add (global.get $KEY) (local.get $size)) (i32.load8_u (i32.add (local.get $path) (local.get $size))))
      (local.set $size (i32.add (local.get $size) (i32.const 1)))
      (br_if $copy (i32.ne (i32.load8_u (i32.add (local.get $path) (local.get $size))) (i32.const 34))))
    (i32.store8 (i32.add (global.get $KEY) (local.get $size)) (i32.const 43))
    (if (call $find (i32.const 8)) (then (local.set $found (call $stored (i32.add (local.get $size) (i32.const 1))))))
    (if (i32.eqz (local.get $found)) (then (local.set $found (call $stored (local.get $size)))))
    (if (i32.eqz (local.get $found)) (then (return (call $give (i32.const 16) (i32.const 14)))))
    (local.set $size (call $take (global.get $STORED)))
    (if (i32.eq (i32.load8_u (global.get $STORED)) (i32.const 33)) (then (call $panic_utf8 (i64.const 41) (i64.const 32))))
    (if (i32.eq (i32.load8_u (global.get $STORED)) (i32.const 61)) (then (return (call $echo_page (local.get $length)))))
    (call $give (global.get $STORED) (local.get $size)))

  (func (export "arguments")
    (call $input (i64.const 0))
    (call $give (global.get $INPUT) (call $take (global.get $INPUT))))

  (func (export "greeting")
    (call $give (i32.const 80) (i32.const 7))))
