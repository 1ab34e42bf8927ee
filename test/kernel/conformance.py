"""The messaging protocol, as jupyter-kernel-test checks it."""

import unittest

import jupyter_kernel_test


class PmdaKernel(jupyter_kernel_test.KernelTests):
    kernel_name = "pmda"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = 'console.log("hello, world")'
    code_stderr = 'console.error("oops")'
    code_generate_error = 'throw new Error("oops")'
    code_inspect_sample = "parseInt"
    completion_samples = ({"text": "parseIn", "matches": {"parseInt"}},)
    complete_code_samples = ("1", "function f() {}")
    incomplete_code_samples = ("function f() {", "[1,")
    code_execute_result = ({"code": "6 * 7", "result": "42"},)
    code_display_data = (
        {
            "code": 'import { display } from "pmda"; import { table } from "arquero"; display(table({ a: [1] }))',
            "mime": "text/html",
        },
    )


if __name__ == "__main__":
    unittest.main()
