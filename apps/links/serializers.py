from rest_framework import serializers

from apps.core.api.fields import CamelCase, Flag, OptionalText, Text, Timestamp, Whole

CENTURY_SECONDS = 100 * 365 * 24 * 3600


class ShareOptionsSerializer(CamelCase):
    allow_editing = Flag(required=False)
    include_subpages = Flag(required=False, help_text="For a page: publish those under it too, as a site")
    allow_indexing = Flag(required=False, help_text="For a page: let search engines list it")
    expires_in = Whole(
        min_value=1,
        max_value=CENTURY_SECONDS,
        required=False,
        allow_null=True,
        help_text="Seconds; null for never",
    )
    expires_at = Timestamp(required=False, allow_null=True, help_text="In place of expiresIn")
    password = OptionalText(max_length=1000, trim_whitespace=False, help_text="null for none")
    has_password = Flag(required=False, help_text="Without password, it must be as it is")


class PublicShareSerializer(CamelCase):
    id = Text(
        source="token", allow_null=True, help_text="If it allows editing, null for those who may not edit"
    )
    allow_editing = Flag()
    expires_at = Timestamp(allow_null=True)


class ShareTermsSerializer(PublicShareSerializer):
    """With what its visitors are not told."""

    url = Text(allow_null=True)
    include_subpages = Flag()
    allow_indexing = Flag()
    has_password = Flag()
    created_at = Timestamp()


class PublishingSerializer(ShareOptionsSerializer):
    thing = Text(help_text="The address of a page, a project, a list, a view, a file or a directory")


class LinkSerializer(ShareTermsSerializer):
    id = Text(source="token", allow_null=True, help_text="Null, as url is, for those who may not know it")
    thing = Text()


class LinkOfferSerializer(CamelCase):
    heading = Text(help_text="What a link is to")
    summary = Text(help_text="What a link shows")
    details = serializers.ListField(child=Text(), help_text="More on that, as the thing is now")
    is_form = Flag(help_text="A link would be a form that adds a row")
    has_calendar = Flag(help_text="A link has a feed, at its url followed by /calendar.ics")
    is_behind_another_link = Flag(help_text="A directory or a page that it is in has a link that shows it")
    can_allow_editing = Flag()
    can_be_site = Flag(help_text="Its link takes includeSubpages and allowIndexing")
    may_publish = Flag()
    may_stop = Flag()
    maker_is_shut_out = Flag(help_text="So the present link does not work, and a POST replaces it")
    has_lost_its_purpose = Flag(help_text="The same, as the view has become a form, or has ceased to be one")


class LinkStateSerializer(CamelCase):
    share = LinkSerializer(allow_null=True)
    offer = LinkOfferSerializer(allow_null=True, help_text="Null for a kind of thing that has no links")
