"""The public recordings that `vitalvote data` fetches."""

from typing import NamedTuple


class Database(NamedTuple):
    source: str  # its folder on PhysioNet
    records: str  # separated by spaces
    annotations: str = ""  # their files' endings, likewise


_CHALLENGE = """
a104s a105l a109l a123l a142s a145l a152s a161l a167l a170s a178s a185l a186s a203l a223l a225l
a226s a239l a266s a273l a279l a287l a301l a311l a315l a345l a372s a377l a378s a382s a386s a391l
a396s a397l a420s a429l a435l a436s a439l a442s a443l a449l a457l a461l a465l a490s a514s a527l
a539l a550s a558s a582s a591l a599l a603l a604s a608s a624s a639l a645l a651l a654s a661l a667l
a668s a675l a699l a705l a712s a715l a735l a740s a750s a754s a780s a798s a802s a810s a819l a822s
a825l a847l b124s b183l b184s b215l b216s b220s b227l b228s b268s b269l b285l b299l b308s b313l
b314s b330s b332s b379l b387l b389l b428s b451l b455l b456s b484s b487l b488s b515l b516s b537l
b538s b553l b560s b561l b562s b588s b600s b656s b659l b669l b681l b684s b685l b695l b703l b706s
b708s b722s b730s b753l b757l b764s b820s b824s b832s b835l b838s b839l b841l b849l f120s f121l
f129l f130s f137l f190s f196s f236s f237l f260s f304s f321l f352s f407l f408s f414s f415l f474s
f499l f500s f529l f530s f543l f544s f563l f572s f586s f592s f593l f605l f613l f618s f637l f642s
f657l f697l f751l f768s f829l t110s t112s t114s t116s t117l t118s t149l t150s t151l t157l t173l
t174s t191l t193l t195l t208s t213l t214s t234s t235l t240s t249l t251l t276s t300s t320s t335l
t342s t343l t350s t351l t356s t357l t358s t383l t393l t394s t409l t410s t411l t412s t418s t424s
t425l t430s t434s t445l t447l t458s t467l t468s t469l t503l t504s t506s t507l t521l t524s t546s
t547l t567l t577l t594s t595l t614s t662s t677l t678s t679l t683l t688s t689l t690s t693l t698s
t702s t707l t717l t719l t737l t739l t742s t744s t745l t752s t755l t760s t777l t786s t787l t800s
t801l t812s t816s v102s v111l v115l v122s v127l v131l v132s v135l v140s v143l v147l v148s v153l
v158s v159l v160s v168s v169l v176s v177l v179l v181l v182s v197l v198s v199l v200s v202s v204s
v205l v206s v207l v211l v218s v221l v224s v233l v241l v242s v243l v244s v245l v247l v248s v250s
v253l v254s v255l v257l v258s v259l v262s v271l v274s v282s v289l v294s v295l v296s v298s v303l
v307l v309l v317l v319l v322s v323l v326s v327l v329l v334s v336s v337l v338s v348s v353l v354s
v359l v360s v364s v365l v369l v370s v371l v374s v380s v390s v392s v395l v398s v401l v402s v403l
v404s v419l v421l v426s v427l v431l v432s v433l v437l v448s v452s v453l v454s v460s v463l v466s
v470s v471l v472s v473l v475l v479l v480s v482s v489l v491l v492s v501l v502s v511l v513l v518s
v519l v522s v523l v531l v532s v535l v540s v541l v548s v552s v564s v568s v569l v571l v575l v579l
v581l v583l v585l v590s v596s v597l v598s v612s v615l v616s v619l v620s v621l v623l v625l v626s
v628s v629l v633l v634s v635l v636s v638s v640s v643l v648s v649l v655l v658s v660s v663l v666s
v671l v674s v676s v682s v686s v687l v692s v696s v701l v710s v713l v714s v720s v725l v727l v729l
v732s v736s v756s v758s v761l v763l v765l v769l v770s v772s v773l v774s v779l v782s v783l v784s
v788s v791l v793l v795l v803l v804s v805l v806s v809l v813l v814s v818s v823l v827l v833l v834s
v836s v837l v842s v843l v844s v845l v846s
"""
_MITDB = """
101 102 106 107 108 109 112 114 115 116 118 119 122 124 201 203 205 207 208 209 215 220 223 230
"""
_AFDB = """
00735 03665 04015 04043 04048 04126 04746 04908 04936 05091 05121 05261 06426 06453 06995 07162
07859 07879 07910 08215 08219 08378 08405 08434 08455
"""
_CHALLENGE_2014 = """
1003 1016 1020 1023 1032 1036 1069 1073 1169 1242 1354 1388 1456 1503 1683 1715 1807 1858 1900
1998 2063 2164 2209 2277 2283 2327 2469 2552 2602 2664 2728 2733 2800 2839 2879 3188 41081 41173
41566 42511 42961
"""
_SVDB = """
800 801 803 804 806 807 809 810 812 820 822 823 825 826 828 829 841 842 844 845 847 848 850 851
853 854 856 857 859 860 862 863 865 866 868 869 871 872 874 875 877 878 880 881 883 884 886 887
889 890 892 893
"""
_QTDB = """
sel14046 sel14157 sel15814 sel16265 sel16273 sel16420 sel16539 sel16773 sel16795 sel17152 sel301
sel302 sel307 sel308 sele0104 sele0106 sele0110 sele0111 sele0114 sele0116 sele0122 sele0124
sele0129 sele0133 sele0166 sele0170 sele0210 sele0211 sele0405 sele0406 sele0411 sele0509 sele0604
sele0606 sele0609 sele0612
"""
# From and to, in the infant's ECG. O'Rourke and von Wegner chose them: see docs/data.md.
INFANT_STRETCHES_S = {
    "infant1_segment0": (3550, 3750),
    "infant1_segment1": (4720, 4822),
    "infant1_segment2": (5100, 5280),
    "infant1_segment3": (7760, 7870),
    "infant1_segment4": (11435, 11550),
}

DATABASES = {
    "afdb": Database("afdb/1.0.0", _AFDB, "atr qrs"),
    "bidmc": Database("bidmc/1.0.0", " ".join(f"bidmc{n:02}" for n in range(1, 54, 2)), "breath"),
    "challenge2014": Database("challenge-2014/1.0.0/set-p2", _CHALLENGE_2014, "atr"),
    "challenge2015": Database("challenge-2015/1.0.0/training", _CHALLENGE),
    "challenge2017": Database(
        "challenge-2017/1.0.0/training", " ".join(f"A{n:05}" for n in range(1, 8528, 2))
    ),
    "cudb": Database("cudb/1.0.0", " ".join(f"cu{n:02}" for n in range(1, 36, 2)), "atr"),
    "ec13": Database("aami-ec13/1.0.0", "aami3a aami3b"),
    "glucose": Database("big-ideas-glycemic-wearable/1.1.2", "001 002 004"),
    "ludb": Database("ludb/1.0.1/data", " ".join(map(str, range(1, 201))), "ii"),
    "mitdb": Database("mitdb/1.0.0", _MITDB, "atr"),
    "noise": Database("nstdb/1.0.0", "bw em ma"),
    "nstdb": Database("nstdb/1.0.0", "118e_6 118e00 118e06 118e12 118e18 118e24", "atr"),
    "picsdb": Database("picsdb/1.0.0", " ".join(INFANT_STRETCHES_S), "qrsc"),
    "qtdb": Database("qtdb/1.0.0", _QTDB, "atr"),
    "svdb": Database("svdb/1.0.0", _SVDB, "atr"),
    "vfdb": Database("vfdb/1.0.0", "418 420 422 424 428 430 605 609 611 614", "atr"),
}
