"""`simc doc`. The tests of the manual hold the library's page to it."""
from textwrap import dedent

import pytest

LAWS = """\
    #!/usr/bin/env simc
    # Laws of my own.
    #
    #   use laws.spring(u, 2)

    # More about them.

    # Not about the module.
    ## The stiffness.
    param k = 2 [N/m]    # not shown

    ## Detached.

    let secret = 3*k
    import heat

    ## A spring.
    ##
    ## It is linear.
    equation spring(u,    # what moves
                    rest = (0, 0)) {
      ## Local.
      let v = test(u)
    }
    function none() = 0
    print k
    """
SPRING = "equation spring(u, rest = (0, 0))\n    A spring.\n\n    It is linear.\n"


@pytest.mark.sanitize
def test_a_module_by_name_by_path_and_in_part(simc):
    simc.write("laws.sim", LAWS)
    assert simc("doc", "laws").stdout == simc("doc", simc.folder / "laws.sim").stdout == dedent("""\
        module laws
            Laws of my own.

              use laws.spring(u, 2)

            More about them.

        param k = 2 [N/m]
            The stiffness.

        let secret

        """) + SPRING + "\nfunction none()\n"
    assert simc("doc", "laws.spring", "laws.secret").stdout == SPRING + "\nlet secret\n"


@pytest.mark.parametrize("text, reference", [
    ("", ""),
    ("# All.\n## Mine.\nconst a = 1", "    All.\n\nconst a = 1\n    Mine.\n"),
    ("## Mine.\nconst a = 1", "\nconst a = 1\n    Mine.\n"),
    ("## All.\n\nconst a = 1", "    All.\n\nconst a = 1\n"),
    ("## All.\nimport heat", "    All.\n"),
])
def test_which_comment_is_the_introduction(simc, text, reference):
    simc.write("a.sim", text)
    assert simc("doc", "a").stdout == "module a\n" + reference


def test_the_current_folder_comes_before_the_library(simc):
    assert "equation conduction(T, body, k, capacity = 0)\n" in simc("doc", "heat").stdout
    simc.write("heat.sim", "const mine = 1")
    assert simc("doc", "heat").stdout == "module heat\n\nconst mine = 1\n"


def test_the_index_of_the_library(simc, root):
    index = simc("doc").stdout
    assert "\nmodule rotation: Rotation matrices.\n    in_plane about_x about_y about_z\n" in index
    assert index.count("\nmodule ") == len(list(root.glob("stdlib/*.sim")))


@pytest.mark.parametrize("request_, message", [
    ("haet", "no module 'haet' in this folder or in the library\nhint: did you mean 'heat'?"),
    ("lwas.k", "did you mean 'laws'?"),
    ("heat.conducton", "'heat' declares no 'conducton'\nhint: did you mean 'heat.conduction'?"),
    ("heat.nothing", "'simc doc heat' lists its names"),
    ("conduction", "did you mean 'electric.conduction' or 'heat.conduction'?"),
    ("sqrt", "'man 5 sim'"),
    ("missing.sim", "cannot read 'missing.sim'"),
    ("wrong", "wrong.sim:1:9: error: this '(' is never closed"),
])
def test_a_wrong_request_does_not_stop_the_next(simc, request_, message):
    simc.write("laws.sim", LAWS)
    simc.write("wrong.sim", "let a = (")
    outcome = simc("doc", request_, "laws.spring", status=2)
    assert message in outcome.stderr
    assert outcome.stdout == SPRING


def test_text_stays_text_in_markdown(simc):
    simc.write("a.sim", r'''
        ## a*b*c, _x_ and x_y, <b>, |v|, [m](s), &amp; \n, `k*|v|`, ``two`` and ` one
        ## # no heading
        ## 1. no list
        ## - b, nor here:
        ## - but here,
        ##   in *two* lines
        ##
        ##     a*b
        ##
        ##       ```
        ## > the end
        function _f_(a = "```") = a
        ''')
    assert simc("doc", "--markdown", "a").stdout == dedent(r'''
        ## a

        ### a.\_f\_

        ````text
        function _f_(a = "```")
        ````

        a\*b\*c, \_x\_ and x_y, \<b>, \|v\|, \[m](s), \&amp; \\n, `k*|v|`, \`\`two\`\` and \` one
        \# no heading
        1\. no list
        \- b, nor here:
        - but here,
          in \*two\* lines

        ````text
        a*b

          ```
        ````

        \> the end
        ''')[1:]
