"""Properties that differ from region to region."""
import pytest

pytestmark = pytest.mark.sanitize

ROD = """
    mesh m = grid(0, 4, divisions = 4)
    let centres = (0.5, 1.5, 2.5, 3.5)
    """


def test_the_later_material_wins_and_properties_use_each_other(simc):
    outcome = simc.run(ROD + """
        param base = 1
        material a on m { diffusivity = k/c; k = base; c = 2 }
        material b on where(m, x > 1) { k = 10*x }
        material c on where(m, x > 3) { k = diffusivity*c; c = 4; diffusivity = 5 }
        set base = 3
        for p in centres { print both = at((k, diffusivity), p) }
        """)
    assert outcome.series("both") == [(3, 1.5), (15, 7.5), (25, 12.5), (20, 5)]


def test_zero_and_the_identity_take_the_size_of_the_other_materials(simc):
    assert simc.run("""\
        mesh m = grid((0, 0), (3, 1), divisions = (3, 1))
        material a on m { K = 0 }
        material b on where(m, x > 1) { K = 2*I }
        material c on where(m, x > 2) { K = ((1, 2), (3, 4)) }
        print K = integral(K, m)
        """).values == {"K": ((3, 2), (3, 6))}


def test_an_equation_takes_the_materials_as_they_are_when_it_is_solved(simc):
    outcome = simc.run(ROD + """
        const stiff = true
        field u = lagrange(m, 1)
        equation e {
          over m: t*I*dot(grad(u), grad(test(u))) = 0
          over m.xmax: 0 = test(u)
          fix u = 0 on m.xmin
        }
        if stiff { material a on m { t = 2; I = 2 } } else { material a on m { t = 1; I = 1 } }
        let analysis = steady(e)
        solve analysis
        print tip = at(u, 4)
        material b on where(m, x > 2) { t = 0.5 }
        solve analysis
        print tip = at(u, 4)
        """)
    assert outcome.series("tip") == pytest.approx([1, 2.5])


def test_two_meshes_may_have_the_same_property(simc):
    assert simc.run(ROD + """
        field u = lagrange(m, 1)
        mesh n = grid(0, 1, divisions = 1)
        material a on m { k = 2 }
        material b on n { k = 3 }
        set u = 1
        print on_m = integral(k, m), on_n = integral(k, n), with_field = at(k*u, 2)
        """).values == {"on_m": 8, "on_n": 3, "with_field": 2}


def test_a_property_is_an_error_only_where_it_is_lacking(simc):
    outcome = simc.run(ROD + """
        region left = where(m, x < 2)
        material a on left { k = 2 }
        print inside = integral(k, left), guarded = integral(if x < 2 then k else 1, m)
        print everywhere = integral(k, m)
        """, status=2)
    assert outcome.values == {"inside": 4, "guarded": 6}
    assert "no material gives 'k' a value" in outcome.stderr
    assert "print everywhere" in outcome.stderr and "print inside" not in outcome.stderr


def test_the_properties_of_a_module_go_by_its_name(simc):
    simc.write("rod.sim", ROD + "material a on m { k = 2; t = 3 }")
    assert simc.run("import rod\nprint k = mean(rod.k, rod.m), t").values == {"k": 2, "t": 0}
    assert "unknown name 'k'" in simc.check("import rod\nprint mean(k, rod.m)", status=2).stderr


def test_a_circle_of_properties_is_refused(simc):
    outcome = simc.check(ROD + "material a on m { k = c; c = k }\nprint integral(k, m)", status=2)
    assert "in terms of itself" in outcome.stderr
